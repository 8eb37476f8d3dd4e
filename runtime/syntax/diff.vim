" Patches, in the unified format and in the plain one.

if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'diff'

syntax match diffAdded /^[+>].*/
syntax match diffRemoved /^[-<].*/
syntax match diffChanged /^! .*/
syntax match diffLine /^\%(@@.*\|\d\+\%(,\d\+\)\=[acd]\d.*\)/ contains=diffSubname
syntax match diffSubname / @@\zs.\+/ contained
syntax match diffFile /^\%(diff\|Index:\) .*/
syntax match diffOldFile /^--- .*/
syntax match diffNewFile /^+++ .*/
syntax match diffIndexLine /^index \x\+\.\..*/
syntax match diffComment /^#.*/

for [s:group, s:look] in items(#{diffAdded: 'Added', diffRemoved: 'Removed', diffChanged: 'Changed',
      \ diffLine: 'Statement', diffSubname: 'PreProc', diffFile: 'Type', diffOldFile: 'diffFile',
      \ diffNewFile: 'diffFile', diffIndexLine: 'PreProc', diffComment: 'Comment'})
  execute 'highlight default link' s:group s:look
endfor
