" ShellCheck.
let current_compiler = 'shellcheck'
CompilerSet makeprg=shellcheck\ -f\ gcc
CompilerSet errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m,
      \%-G%.%#
