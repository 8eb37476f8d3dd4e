" PHP.
if !nerve#syntax#Start('php', #{line: ['//', '#\[\@!'], block: '/* */', long: '" '''})
  finish
endif

syntax keyword phpKeyword if else for while do switch case default break continue return try catch finally throw
syntax keyword phpKeyword abstract as class const echo elseif enum extends final fn foreach function implements
syntax keyword phpKeyword include instanceof interface match namespace new private protected public readonly require
syntax keyword phpKeyword require_once static trait use yield
syntax keyword phpType array bool callable float int mixed self string void
syntax keyword phpConstant true false null
syntax match phpFunction /\<\h\w*\ze(/
syntax match phpType /\<\u\w*\l\w*\>/
syntax match phpIdentifier /\$\%(\w\+\|{[^}]*}\)/
syntax match phpPreProc /<?php\|<?=\|?>/
