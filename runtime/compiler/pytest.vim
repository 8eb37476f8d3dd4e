" pytest.
let current_compiler = 'pytest'
CompilerSet makeprg=pytest\ --tb=line\ -q
CompilerSet errorformat=%f:%l:\ %m,
      \%-G%.%#
