" Ruff.
let current_compiler = 'ruff'
CompilerSet makeprg=ruff\ check\ --output-format=concise
CompilerSet errorformat=%f:%l:%c:\ %m,
      \%-G%.%#
