[(function_declaration) (function_definition) (block) (for_statement)] @local.scope

((function_declaration name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(function_declaration name: [(dot_index_expression) (method_index_expression)] @local.definition.method)
(parameters (identifier) @local.definition.parameter)
(variable_declaration (variable_list (identifier) @local.definition.var))
(variable_declaration (assignment_statement (variable_list (identifier) @local.definition.var))) @local.statement
(for_generic_clause (variable_list (identifier) @local.definition.var)) @local.statement
(for_numeric_clause name: (identifier) @local.definition.var) @local.statement

(dot_index_expression field: (identifier) @local.ignore)
(method_index_expression method: (identifier) @local.ignore)
((field name: (identifier) @local.ignore) @_field (#not-lua-match? @_field "^%["))
(identifier) @local.reference
