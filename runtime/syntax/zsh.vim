" The Z shell.
if !nerve#syntax#Start('zsh', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword zshKeyword alias autoload bindkey case do done elif else esac export fi for function if in local return
syntax keyword zshKeyword select setopt source then typeset unset until while zstyle
syntax match zshFunction /\<\h\w*\ze(/
syntax match zshIdentifier /\$\%(\w\+\|{[^}]*}\)/
