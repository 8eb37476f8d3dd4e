[
  (function_definition) (struct_specifier) (union_specifier) (enum_specifier) (initializer_list)
  (if_statement) (switch_statement) (case_statement) (for_statement) (while_statement) (do_statement)
  (preproc_if) (preproc_ifdef) (preproc_function_def) (comment)
] @fold
(preproc_include)+ @fold
