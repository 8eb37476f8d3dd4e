" The list of steps of `git rebase -i`.
if !nerve#syntax#Start('gitrebase', #{line: ['^#'], numbers: 0})
  finish
endif

syntax match gitrebaseKeyword /^\l[a-z-]*/
syntax match gitrebaseIdentifier /\<\x\{7,}\>/
