" Groovy and Gradle.
if !nerve#syntax#Start('groovy', #{line: ['//'], block: '/* */', quotes: '" ''', long: '"""'})
  finish
endif

syntax keyword groovyKeyword if else for while do switch case default break continue return try catch finally throw as
syntax keyword groovyKeyword assert class def enum extends final implements import in instanceof interface new package
syntax keyword groovyKeyword private protected public static super this trait
syntax keyword groovyType boolean char double float int long void
syntax keyword groovyConstant true false null
syntax match groovyFunction /\<\h\w*\ze(/
syntax match groovyType /\<\u\w*\l\w*\>/
syntax match groovyPreProc /@\h\w*/
