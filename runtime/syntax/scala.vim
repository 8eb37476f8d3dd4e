" Scala.
if !nerve#syntax#Start('scala', #{line: ['//'], block: '/* */', quotes: '"', long: '"""'})
  finish
endif

syntax keyword scalaKeyword if then else for while do match case return try catch finally throw abstract class def
syntax keyword scalaKeyword enum extends final given implicit import lazy new object override package private
syntax keyword scalaKeyword protected sealed super this trait type using val var with yield
syntax keyword scalaConstant true false null
syntax match scalaFunction /\<\h\w*\ze(/
syntax match scalaType /\<\u\w*\l\w*\>/
syntax match scalaPreProc /@\h\w*/
