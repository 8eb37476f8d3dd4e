" The fish shell.
if !nerve#syntax#Start('fish', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword fishKeyword and begin break case continue else end for function if in not or return set source switch
syntax keyword fishKeyword while
syntax match fishIdentifier /\$\%(\w\+\|{[^}]*}\)/
