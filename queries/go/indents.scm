[
  (block) (field_declaration_list) (interface_type) (literal_value) (import_spec_list) (const_declaration)
  (var_spec_list) (argument_list) (parameter_list) (expression_switch_statement) (type_switch_statement)
  (select_statement)
] @indent.begin
[(expression_case) (type_case) (communication_case) (default_case)] @indent.branch
["}" ")"] @indent.end
[(comment) (raw_string_literal)] @indent.auto
; What goes on in a further line.
[(assignment_statement) (short_var_declaration) (selector_expression)] @indent.continue
(binary_expression) @indent.chain
