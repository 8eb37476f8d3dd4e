[(function_definition) (compound_statement) (for_statement) (preproc_function_def)] @local.scope
(declaration (function_declarator (parameter_list) @local.scope))

((function_declarator declarator: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(parameter_declaration declarator: (identifier) @local.definition.parameter)
(preproc_params (identifier) @local.definition.parameter)
(parameter_declaration declarator: (pointer_declarator declarator: (identifier) @local.definition.parameter))
(declaration declarator: (identifier) @local.definition.var)
(init_declarator declarator: (identifier) @local.definition.var)
(pointer_declarator declarator: (identifier) @local.definition.var)
(array_declarator declarator: (identifier) @local.definition.var)
(enumerator name: (identifier) @local.definition.constant)
(preproc_def name: (identifier) @local.definition.macro)
((preproc_function_def name: (identifier) @local.definition.macro) (#set! definition.scope "parent"))
(type_definition declarator: (type_identifier) @local.definition.type)
(struct_specifier name: (type_identifier) @local.definition.type body: (_))
(union_specifier name: (type_identifier) @local.definition.type body: (_))
(enum_specifier name: (type_identifier) @local.definition.enum body: (_))

[(identifier) (type_identifier)] @local.reference
