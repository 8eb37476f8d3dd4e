" Justfiles.
if !nerve#syntax#Start('just', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword justKeyword alias else export if import mod set
syntax keyword justConstant true false
syntax match justFunction /^@\=[[:alnum:]_-]\+\ze.*:=\@!/
syntax match justIdentifier /{{.\{-}}}/
