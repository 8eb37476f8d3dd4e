[
  (function_definition) (class_definition) (if_statement) (for_statement) (while_statement) (with_statement)
  (try_statement) (match_statement) (case_clause) (dictionary) (list) (set) (tuple) (string) (argument_list)
] @fold
