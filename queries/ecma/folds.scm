[
  (function_declaration) (function_expression) (generator_function_declaration) (arrow_function) (method_definition)
  (class_declaration) (if_statement) (switch_statement) (switch_case) (for_statement) (for_in_statement)
  (while_statement) (do_statement) (try_statement) (import_statement) (object) (array) (comment)
] @fold
(import_statement)+ @fold
