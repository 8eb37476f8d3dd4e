[
  (statement_block) (class_body) (switch_body) (switch_case) (switch_default) (object) (object_pattern) (array)
  (array_pattern) (arguments) (formal_parameters) (parenthesized_expression) (named_imports) (export_clause)
  (member_expression) (ternary_expression)
] @indent.begin
(if_statement consequence: [(expression_statement) (return_statement) (throw_statement)] @indent.self)
["}" ")" "]"] @indent.end
[(comment) (template_string)] @indent.auto
; What goes on in a further line.
[(variable_declarator) (assignment_expression) (arrow_function) (pair)] @indent.continue
(binary_expression) @indent.chain
