" GCC and Clang, run by make.
let current_compiler = 'gcc'
CompilerSet errorformat=%f:%l:%c:\ %trror:\ %m,
      \%f:%l:%c:\ %tarning:\ %m,
      \%f:%l:%c:\ %m,
      \%f:%l:\ %m,
      \%D%*\\a%.%#:\ Entering\ directory\ '%f',
      \%X%*\\a%.%#:\ Leaving\ directory\ '%f'
