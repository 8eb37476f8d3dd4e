" C#.
if !nerve#syntax#Start('cs', #{line: ['//'], block: '/* */', quotes: '" ''', long: '"""'})
  finish
endif

syntax keyword csKeyword if else for while do switch case default break continue return try catch finally throw
syntax keyword csKeyword abstract as async await base class const delegate enum event foreach get in init interface
syntax keyword csKeyword internal is lock namespace new out override params partial private protected public readonly
syntax keyword csKeyword record ref sealed set static struct this typeof using var virtual when where yield
syntax keyword csType bool byte char decimal double dynamic float int long object short string uint ulong void
syntax keyword csConstant true false null
syntax match csFunction /\<\h\w*\ze(/
syntax match csType /\<\u\w*\l\w*\>/
syntax match csPreProc /^\s*#\s*\l\+/
