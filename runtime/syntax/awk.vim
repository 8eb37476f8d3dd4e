" AWK.
if !nerve#syntax#Start('awk', #{line: ['#'], quotes: '"'})
  finish
endif

syntax keyword awkKeyword BEGIN END break continue delete do else exit for function getline if in next print printf
syntax keyword awkKeyword return while
syntax keyword awkConstant FS NF NR OFS RS
syntax match awkFunction /\<\h\w*\ze(/
syntax match awkIdentifier /\$\%(\w\+\|{[^}]*}\)/
