" HCL.
if !nerve#syntax#Start('hcl', #{line: ['#', '//'], block: '/* */', quotes: '"'})
  finish
endif

syntax keyword hclKeyword else for if in
syntax keyword hclType any bool list map number object set string
syntax keyword hclConstant true false null
syntax match hclFunction /\<\h\w*\ze(/
syntax match hclKeyword /^\s*\h\w*\ze\s\+["{]/
syntax match hclIdentifier /\h[[:alnum:]_-]*\ze\s*==\@!/
