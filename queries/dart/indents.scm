[
  (class_body) (enum_body) (extension_body) (block) (switch_block) (switch_statement_case) (switch_statement_default)
  (arguments) (formal_parameter_list) (list_literal) (set_or_map_literal) (parenthesized_expression)
] @indent.begin
["}" ")" "]"] @indent.end
[(block_comment) (string_literal)] @indent.auto
