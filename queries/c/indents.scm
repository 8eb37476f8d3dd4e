[
  (compound_statement) (field_declaration_list) (enumerator_list) (initializer_list)
  (argument_list) (parameter_list) (parenthesized_expression) (subscript_expression) (case_statement)
] @indent.begin
(if_statement consequence: [(expression_statement) (return_statement) (break_statement) (continue_statement)] @indent.self)
(else_clause [(expression_statement) (return_statement) (break_statement) (continue_statement)] @indent.self)
(for_statement body: (expression_statement) @indent.self)
(while_statement body: (expression_statement) @indent.self)
["}" ")" "]"] @indent.end
[(comment) (string_literal) (preproc_arg)] @indent.auto
; What goes on in a further line.
[(init_declarator) (assignment_expression) (return_statement)] @indent.continue
[(binary_expression) (conditional_expression)] @indent.chain
[(argument_list) (parameter_list) (parenthesized_expression)] @indent.align
