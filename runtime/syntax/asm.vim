" Assembly.
if !nerve#syntax#Start('asm', #{line: [';', '//', '#\s'], block: '/* */', quotes: '"'})
  finish
endif

syntax match asmKeyword /^\s\+\a[[:alnum:].]*/
syntax match asmPreProc /^\s*[.%]\h\w*/
syntax match asmLabel /^\s*[[:alnum:]_.$]\+:/
