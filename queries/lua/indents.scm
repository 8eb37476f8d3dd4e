[
  (function_declaration) (function_definition) (if_statement) (for_statement) (while_statement) (repeat_statement)
  (do_statement) (table_constructor) (arguments) (parameters) (parenthesized_expression)
] @indent.begin
[(elseif_statement) (else_statement)] @indent.branch
["end" "until" "}" ")"] @indent.end
[(comment) (string)] @indent.auto
; What goes on in a further line.
[(variable_declaration) (assignment_statement) (return_statement) (method_index_expression) (field)] @indent.continue
(binary_expression) @indent.chain
