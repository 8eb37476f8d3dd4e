" The Rust compiler.
let current_compiler = 'rustc'
CompilerSet makeprg=rustc\ %:S
CompilerSet errorformat=%-Gerror:\ could\ not\ compile%.%#,
      \%-Gerror:\ aborting%.%#,
      \%Eerror[E%n]:\ %m,
      \%Eerror:\ %m,
      \%Wwarning:\ %m,
      \%Z\ %#-->\ %f:%l:%c,
      \%.%#panicked\ at\ %f:%l:%c:,
      \%-G%.%#
