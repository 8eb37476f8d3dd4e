" Sass and Less.
if !nerve#syntax#Start('scss', #{line: ['//'], block: '/* */', quotes: '" '''})
  finish
endif

syntax match scssPreProc /@[a-z-]\+\|!important/
syntax match scssIdentifier /\$[[:alnum:]_-]\+/
syntax match scssType /[a-z-]\+\ze\s*:\s/
syntax match scssFunction /[.#&]\a[[:alnum:]_-]*/
syntax match scssNumber /#\x\{3,8}\>/
