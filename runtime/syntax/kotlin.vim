" Kotlin.
if !nerve#syntax#Start('kotlin', #{line: ['//'], block: '/* */', quotes: '" ''', long: '"""'})
  finish
endif

syntax keyword kotlinKeyword if else for while do when break continue return try catch finally throw abstract as by
syntax keyword kotlinKeyword class companion const constructor data enum fun import in init inline interface internal
syntax keyword kotlinKeyword is lateinit object open operator override package private protected public sealed super
syntax keyword kotlinKeyword suspend this typealias val var vararg
syntax keyword kotlinConstant true false null
syntax match kotlinFunction /\<\h\w*\ze(/
syntax match kotlinType /\<\u\w*\l\w*\>/
syntax match kotlinPreProc /@\h\w*/
