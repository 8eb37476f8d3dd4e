" XML.
if !nerve#syntax#Start('xml', #{block: '<!-- -->', numbers: 0})
  finish
endif

syntax match xmlConstant /&#\=\w\+;/
syntax match xmlType /[[:alnum:]_:.-]\+\ze=/ contained
syntax match xmlString /"[^"]*"\|'[^']*'/ contained
syntax region xmlFunction start=/<[/?]\=\h/ end=/>/ contains=xmlType,xmlString
syntax region xmlString start=/<!\[CDATA\[/ end=/]]>/
