; inherits: c
[(lambda_expression) (for_range_loop) (catch_clause)] @local.scope
(class_specifier name: (type_identifier) @local.definition.type body: (_))
(alias_declaration name: (type_identifier) @local.definition.type)
(parameter_declaration declarator: (reference_declarator (identifier) @local.definition.parameter))
(optional_parameter_declaration declarator: (identifier) @local.definition.parameter)
(reference_declarator (identifier) @local.definition.var)
(for_range_loop declarator: (identifier) @local.definition.var)
(structured_binding_declarator (identifier) @local.definition.var)
(function_declarator declarator: [(field_identifier) (qualified_identifier)] @local.definition.method)
