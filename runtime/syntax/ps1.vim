" PowerShell.
if !nerve#syntax#Start('ps1', #{line: ['#'], block: '<# #>', quotes: '" '''})
  finish
endif

syntax case ignore
syntax keyword ps1Keyword if else for while do switch case default break continue return try catch finally throw begin
syntax keyword ps1Keyword class elseif end foreach function in param process
syntax match ps1Identifier /\$\%(\w\+\|{[^}]*}\)/
syntax match ps1Function /\<\a\+-\a\+\>/
