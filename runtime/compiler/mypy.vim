" mypy.
let current_compiler = 'mypy'
CompilerSet makeprg=mypy\ --show-column-numbers
CompilerSet errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m,
      \%f:%l:\ %t%*[a-z]:\ %m,
      \%-G%.%#
