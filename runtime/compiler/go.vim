" The Go compiler.
let current_compiler = 'go'
CompilerSet makeprg=go\ build
CompilerSet errorformat=%-G#\ %.%#,
      \%f:%l:%c:\ %m,
      \%f:%l:\ %m,
      \%-G%.%#
