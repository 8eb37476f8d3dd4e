((source_file) @local.scope (#set! scope.hoists))
[
  (function_declaration) (method_declaration) (func_literal) (block) (if_statement) (for_statement)
  (expression_switch_statement) (expression_case) (type_case) (communication_case) (default_case)
] @local.scope

((function_declaration name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(method_declaration name: (field_identifier) @local.definition.method)
(type_spec name: (type_identifier) @local.definition.type)
(const_spec name: (identifier) @local.definition.constant)
(var_spec name: (identifier) @local.definition.var)
(parameter_declaration name: (identifier) @local.definition.parameter)
(variadic_parameter_declaration name: (identifier) @local.definition.parameter)
(short_var_declaration left: (expression_list (identifier) @local.definition.var)) @local.statement
(range_clause left: (expression_list (identifier) @local.definition.var)) @local.statement

[(identifier) (type_identifier)] @local.reference
