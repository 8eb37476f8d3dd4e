" Files of keywords and values.
if !nerve#syntax#Start('sshconfig', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword sshconfigConstant yes no on off
syntax match sshconfigKeyword /^\s*\h[[:alnum:]_-]*/
syntax match sshconfigIdentifier /\$\%(\w\+\|{[^}]*}\)/
