([(program) (statement_block)] @local.scope (#set! scope.hoists))
[
  (function_declaration) (function_expression) (generator_function_declaration) (arrow_function) (method_definition)
  (for_statement) (for_in_statement) (catch_clause)
] @local.scope

((function_declaration name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
((generator_function_declaration name: (identifier) @local.definition.function) (#set! definition.scope "parent"))
(class_declaration name: (_) @local.definition.type)
(method_definition name: (property_identifier) @local.definition.method)
(arrow_function parameter: (identifier) @local.definition.parameter)
(catch_clause parameter: (identifier) @local.definition.parameter)
(variable_declarator name: (identifier) @local.definition.var)
(for_in_statement left: (identifier) @local.definition.var)
(array_pattern (identifier) @local.definition.var)
(rest_pattern (identifier) @local.definition.var)
(pair_pattern value: (identifier) @local.definition.var)
(assignment_pattern left: (identifier) @local.definition.var)
(shorthand_property_identifier_pattern) @local.definition.var @local.shorthand
(import_clause (identifier) @local.definition.import)
(namespace_import (identifier) @local.definition.import)
(import_specifier (identifier) @local.definition.import .)

(identifier) @local.reference
(shorthand_property_identifier) @local.reference @local.shorthand
