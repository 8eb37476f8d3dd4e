" Cargo: `:make build`.
let current_compiler = 'cargo'
CompilerSet makeprg=cargo\ $*
CompilerSet errorformat=%-Gerror:\ could\ not\ compile%.%#,
      \%-Gerror:\ aborting%.%#,
      \%Eerror[E%n]:\ %m,
      \%Eerror:\ %m,
      \%Wwarning:\ %m,
      \%Z\ %#-->\ %f:%l:%c,
      \%.%#panicked\ at\ %f:%l:%c:,
      \%-G%.%#
