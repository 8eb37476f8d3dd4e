" The lines of a quickfix window: file|place kind| text

if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'qf'

syntax match qfFileName /^[^|]*/ nextgroup=qfSeparator1
syntax match qfSeparator1 /|/ contained nextgroup=qfLineNr
syntax match qfLineNr /[^|]*/ contained contains=qfError nextgroup=qfSeparator2
syntax match qfSeparator2 /|/ contained nextgroup=qfText
syntax match qfText /.*/ contained
syntax match qfError /error/ contained

for [s:group, s:look] in items(#{qfFileName: 'Directory', qfSeparator1: 'Delimiter', qfLineNr: 'LineNr',
      \ qfSeparator2: 'Delimiter', qfText: 'Normal', qfError: 'Error'})
  execute 'highlight default link' s:group s:look
endfor
