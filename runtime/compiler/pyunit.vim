" Python's unittest.
let current_compiler = 'pyunit'
CompilerSet errorformat=%A\ \ File\ \"%f\"\\,\ line\ %l%.%#,
      \%C\ %.%#,
      \%Z%m
