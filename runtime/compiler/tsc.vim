" The TypeScript compiler.
let current_compiler = 'tsc'
CompilerSet makeprg=tsc
CompilerSet errorformat=%f(%l\\,%c):\ %trror\ TS%n:\ %m,
      \%f:%l:%c\ -\ %trror\ TS%n:\ %m,
      \%-G%.%#
