" The .NET SDK.
let current_compiler = 'dotnet'
CompilerSet makeprg=dotnet\ build\ -nologo
CompilerSet errorformat=%f(%l\\,%c):\ %trror\ %m,
      \%f(%l\\,%c):\ %tarning\ %m,
      \%-G%.%#
