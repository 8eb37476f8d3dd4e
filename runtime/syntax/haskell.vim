" Haskell.
if !nerve#syntax#Start('haskell', #{line: ['--'], block: '{- -}', quotes: '"'})
  finish
endif

syntax keyword haskellKeyword as case class data deriving do else forall hiding if import in instance let module
syntax keyword haskellKeyword newtype of qualified then type where
syntax match haskellType /\<\u\w*/
syntax match haskellFunction /^\l\w*\ze\s*::/
