([(source_file) (class_body)] @local.scope (#set! scope.hoists))
[
  (function_declaration) (method_declaration) (local_function_declaration) (function_expression) (block)
  (for_statement)
] @local.scope

((function_signature name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(class_declaration name: (identifier) @local.definition.type)
(mixin_declaration name: (identifier) @local.definition.type)
(enum_declaration name: (identifier) @local.definition.enum)
(formal_parameter name: (identifier) @local.definition.parameter)
(initialized_variable_declaration name: (identifier) @local.definition.var)
(initialized_identifier name: (identifier) @local.definition.var)
(static_final_declaration name: (identifier) @local.definition.constant)
(for_statement name: (identifier) @local.definition.var)

(member_expression property: (identifier) @local.ignore)
(null_aware_member_expression property: (identifier) @local.ignore)
(label (identifier) @local.ignore)
[(identifier) (type_identifier)] @local.reference
