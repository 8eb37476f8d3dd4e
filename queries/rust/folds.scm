[
  (function_item) (struct_item) (enum_item) (union_item) (trait_item) (impl_item) (mod_item) (foreign_mod_item)
  (macro_definition) (macro_invocation) (use_declaration) (if_expression) (match_expression) (match_arm)
  (for_expression) (while_expression) (loop_expression) (closure_expression) (struct_expression)
  (array_expression) (block_comment)
] @fold
(use_declaration)+ @fold
