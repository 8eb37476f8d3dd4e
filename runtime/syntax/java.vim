" Java.
if !nerve#syntax#Start('java', #{line: ['//'], block: '/* */', quotes: '" ''', long: '"""'})
  finish
endif

syntax keyword javaKeyword if else for while do switch case default break continue return try catch finally throw
syntax keyword javaKeyword abstract assert class enum extends final implements import instanceof interface native new
syntax keyword javaKeyword package permits private protected public record sealed static super synchronized this
syntax keyword javaKeyword throws transient var volatile yield
syntax keyword javaType boolean byte char double float int long short void
syntax keyword javaConstant true false null
syntax match javaFunction /\<\h\w*\ze(/
syntax match javaType /\<\u\w*\l\w*\>/
syntax match javaPreProc /@\h\w*/
