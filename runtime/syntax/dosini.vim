" Files of sections and keys.
if !nerve#syntax#Start('dosini', #{line: ['^\s*[#;]'], quotes: '"'})
  finish
endif

syntax keyword dosiniConstant true false yes no on off
syntax match dosiniTitle /^\s*\[.*]/
syntax match dosiniIdentifier /^\s*[^#;=[ \t][^=]*\ze=/
