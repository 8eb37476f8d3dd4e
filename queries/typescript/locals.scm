; inherits: ecma
[(function_signature) (method_signature) (function_type)] @local.scope
(required_parameter pattern: (identifier) @local.definition.parameter)
(optional_parameter pattern: (identifier) @local.definition.parameter)
(interface_declaration name: (type_identifier) @local.definition.type)
(type_alias_declaration name: (type_identifier) @local.definition.type)
(abstract_class_declaration name: (type_identifier) @local.definition.type)
(enum_declaration name: (identifier) @local.definition.enum)
(type_identifier) @local.reference
