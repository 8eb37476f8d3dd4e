[
  (block) (declaration_list) (field_declaration_list) (field_initializer_list) (enum_variant_list) (match_block)
  (use_list) (arguments) (parameters) (array_expression) (tuple_expression) (parenthesized_expression)
  (struct_pattern) (token_tree) (macro_definition) (where_clause) (field_expression) (let_declaration)
] @indent.begin
["}" ")" "]"] @indent.end
[(block_comment) (string_literal) (raw_string_literal)] @indent.auto
; What goes on in a further line.
[(assignment_expression) (let_chain) (const_item) (static_item) (type_item)] @indent.continue
(binary_expression) @indent.chain
(let_declaration "else" @indent.branch)
