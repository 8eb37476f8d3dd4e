" The output of `git log` and `git show`.
if exists('b:current_syntax')
  finish
endif
runtime syntax/diff.vim
let b:current_syntax = 'git'

syntax match gitKeyword /^\%(commit\|tree\|parent\|object\|author\|committer\|tag\|Author:\|Date:\|Merge:\)\ze /
syntax match gitHash /\<\x\{7,64}\>/
highlight default link gitKeyword Keyword
highlight default link gitHash Identifier
