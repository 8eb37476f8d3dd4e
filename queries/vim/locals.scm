((script_file) @local.scope (#set! scope.hoists))
((function_definition) @local.scope (#set! scope.hoists))

((function_declaration name: [(identifier) (scoped_identifier)] @local.definition.function)
  (#set! definition.scope "parent"))
(parameters (identifier) @local.definition.parameter)
(let_statement . (identifier) @local.definition.var)
(for_loop variable: (identifier) @local.definition.var)

(scoped_identifier (identifier) @local.ignore)
(field_expression field: (identifier) @local.ignore)
[(identifier) (scoped_identifier)] @local.reference
