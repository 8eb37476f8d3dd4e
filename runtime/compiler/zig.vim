" The Zig compiler.
let current_compiler = 'zig'
CompilerSet makeprg=zig\ $*
CompilerSet errorformat=%f:%l:%c:\ %t%*[a-z]:\ %m,
      \%-G%.%#
