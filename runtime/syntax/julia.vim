" Julia.
if !nerve#syntax#Start('julia', #{line: ['#'], block: '#= =#', quotes: '"', long: '"""'})
  finish
endif

syntax keyword juliaKeyword abstract begin break catch const continue do else elseif end export finally for function
syntax keyword juliaKeyword if import in let macro module mutable return struct try using where while
syntax keyword juliaConstant true false nothing missing
syntax match juliaFunction /\<\h\w*\ze(/
syntax match juliaType /\<\u\w*\l\w*\>/
syntax match juliaPreProc /@\h\w*/
