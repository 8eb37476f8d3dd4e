[
  (function_definition) (if_statement) (case_statement) (for_statement) (c_style_for_statement) (while_statement)
  (heredoc_redirect)
] @fold
