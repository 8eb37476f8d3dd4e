" Erlang.
if !nerve#syntax#Start('erlang', #{line: ['%'], quotes: '"'})
  finish
endif

syntax keyword erlangKeyword after and andalso begin case catch end fun if not of or orelse receive try when
syntax keyword erlangConstant true false ok undefined
syntax match erlangFunction /\<\h\w*\ze(/
syntax match erlangIdentifier /\<\u\w*/
syntax match erlangPreProc /^-\l\+\|?\w\+/
