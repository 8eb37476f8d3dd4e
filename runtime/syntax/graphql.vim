" GraphQL.
if !nerve#syntax#Start('graphql', #{line: ['#'], quotes: '"', long: '"""'})
  finish
endif

syntax keyword graphqlKeyword directive enum extend fragment implements input interface mutation on query scalar
syntax keyword graphqlKeyword schema subscription type union
syntax keyword graphqlConstant true false null
syntax match graphqlType /\<\u\w*\l\w*\>/
syntax match graphqlPreProc /@\h\w*/
syntax match graphqlIdentifier /\$\%(\w\+\|{[^}]*}\)/
