([(source_file) (declaration_list)] @local.scope (#set! scope.hoists))
((impl_item body: (declaration_list) @local.scope) (#set! scope.private))
((trait_item body: (declaration_list) @local.scope) (#set! scope.private))
[
  (function_item) (function_signature_item) (closure_expression) (block) (match_arm)
  (for_expression) (if_expression) (while_expression)
] @local.scope

((function_item name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(struct_item name: (type_identifier) @local.definition.type)
(union_item name: (type_identifier) @local.definition.type)
(trait_item name: (type_identifier) @local.definition.type)
(type_item name: (type_identifier) @local.definition.type)
(enum_item name: (type_identifier) @local.definition.enum)
(mod_item name: (identifier) @local.definition.namespace)
(const_item name: (identifier) @local.definition.constant)
(static_item name: (identifier) @local.definition.constant)
(macro_definition name: (identifier) @local.definition.macro)
(parameter pattern: (identifier) @local.definition.parameter)
(closure_parameters (identifier) @local.definition.parameter)

; In `let x = x + 1` the new name counts only after the statement.
(let_declaration pattern: (identifier) @local.definition.var) @local.statement
(let_declaration pattern: (tuple_pattern (identifier) @local.definition.var)) @local.statement
(let_condition pattern: (tuple_struct_pattern type: (_) (identifier) @local.definition.var)) @local.statement
(for_expression pattern: (identifier) @local.definition.var value: (_) @local.statement)
((match_pattern (identifier) @local.definition.var) (#lua-match? @local.definition.var "^[%l_]"))
((tuple_struct_pattern type: (_) (identifier) @local.definition.var) (#lua-match? @local.definition.var "^[%l_]"))
(tuple_pattern (identifier) @local.definition.var)
(field_pattern (shorthand_field_identifier) @local.definition.var)

(scoped_identifier name: (identifier) @local.ignore)
(lifetime (identifier) @local.ignore)
[(identifier) (type_identifier)] @local.reference
