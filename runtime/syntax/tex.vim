" TeX.
if !nerve#syntax#Start('tex', #{line: ['\\\@<!%'], numbers: 0})
  finish
endif

syntax match texKeyword /\\\%(\a\+\|.\)/
syntax match texTitle /\\\%(chapter\|\%(sub\)*section\)\*\={.\{-}}/
syntax match texPreProc /\\\%(begin\|end\){.\{-}}/
syntax region texString start=/\$/ skip=/\\./ end=/\$/ oneline
