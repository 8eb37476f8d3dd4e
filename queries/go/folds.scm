[
  (function_declaration) (method_declaration) (func_literal) (type_declaration) (const_declaration) (var_declaration)
  (import_declaration) (if_statement) (for_statement) (expression_switch_statement) (type_switch_statement)
  (select_statement) (composite_literal)
] @fold
