" The Java compiler.
let current_compiler = 'javac'
CompilerSet makeprg=javac
CompilerSet errorformat=%f:%l:\ %trror:\ %m,
      \%f:%l:\ %tarning:\ %m,
      \%-G%.%#
