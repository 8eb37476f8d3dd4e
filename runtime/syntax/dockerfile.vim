" Dockerfiles.
if !nerve#syntax#Start('dockerfile', #{line: ['^\s*#'], quotes: '" ''', numbers: 0})
  finish
endif

syntax match dockerfileKeyword /^\s*\u\+\>\|\<AS\>/
syntax match dockerfileIdentifier /\$\%(\w\+\|{[^}]*}\)/
