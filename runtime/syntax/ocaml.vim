" OCaml.
if !nerve#syntax#Start('ocaml', #{block: '(* *)', quotes: '"'})
  finish
endif

syntax keyword ocamlKeyword and as begin do done else end exception for fun function functor if in include let match
syntax keyword ocamlKeyword module mutable of open rec sig struct then to try type val when while with
syntax keyword ocamlType bool char float int list option string unit
syntax keyword ocamlConstant true false
syntax match ocamlType /\<\u\w*/
