" Nix.
if !nerve#syntax#Start('nix', #{line: ['#'], block: '/* */', long: '" '''''})
  finish
endif

syntax keyword nixKeyword assert else if import in inherit let or rec then with
syntax keyword nixConstant true false null
syntax match nixIdentifier /[[:alnum:]_.-]\+\ze\s*==\@!/
