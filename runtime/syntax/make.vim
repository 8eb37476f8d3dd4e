" Makefiles.
if !nerve#syntax#Start('make', #{line: ['\\\@<!#'], numbers: 0})
  finish
endif

syntax keyword makeKeyword define else endef endif export ifdef ifeq ifndef ifneq include override
syntax match makeFunction /^[^\t#:=][^#:=]*:\+=\@!/
syntax match makeIdentifier /^\s*\w\+\ze\s*[:+?!]\{0,2}=/
syntax match makeIdentifier /\$[^({]/
syntax region makeIdentifier start=/\$[({]/ end=/[)}]/ oneline contains=makeIdentifier
