" Elixir.
if !nerve#syntax#Start('elixir', #{line: ['\%(^\|\s\)\zs#'], quotes: '" ''', long: '"""'})
  finish
endif

syntax keyword elixirKeyword after alias and case catch cond def defguard defimpl defmacro defmodule defp defprotocol
syntax keyword elixirKeyword defstruct do else end fn for if import in not or quote raise receive require rescue try
syntax keyword elixirKeyword unless unquote use when with
syntax keyword elixirConstant true false nil
syntax match elixirFunction /\<\h\w*\ze(/
syntax match elixirType /\<\u\w*\l\w*\>/
syntax match elixirPreProc /@\h\w*/
syntax match elixirConstant /:\@<!:\h\w*[?!]\=\|\<\h\w*:\ze\s/
