" reStructuredText.
if !nerve#syntax#Start('rst', #{numbers: 0})
  finish
endif

syntax match rstTitle /^\([=~^#*-]\)\1\{2,}$/
syntax match rstComment /^\s*\.\. .*/
syntax match rstPreProc /^\s*\.\. \S\+::/
syntax match rstString /``.\{-}``\|`[^`]\+`_*/
