" CMake.
if !nerve#syntax#Start('cmake', #{line: ['#'], long: '"'})
  finish
endif

syntax keyword cmakeKeyword if elseif else endif foreach endforeach while endwhile function endfunction macro endmacro
syntax keyword cmakeKeyword return
syntax match cmakeFunction /\<\h\w*\ze(/
syntax match cmakeIdentifier /\$\%(\w\+\|{[^}]*}\)/
syntax match cmakeConstant /\<\u[A-Z0-9_]\+\>(\@!/
