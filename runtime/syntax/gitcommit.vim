" Commit messages.
if !nerve#syntax#Start('gitcommit', #{line: ['^#'], numbers: 0})
  finish
endif

syntax match gitcommitTitle /\%^[^#].\{,49}/ contains=@Spell
syntax match gitcommitLabel /^\u[[:alnum:]]*-[[:alnum:]-]\+:/

unlet b:current_syntax
syntax include @gitcommitDiff syntax/diff.vim
let b:current_syntax = 'gitcommit'
syntax region gitcommitDiff start=/^diff --git/ end=/\%$/ contains=@gitcommitDiff
