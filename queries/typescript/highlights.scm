; inherits: ecma
(type_identifier) @type
(predefined_type) @type.builtin
(required_parameter pattern: (identifier) @variable.parameter)
(optional_parameter pattern: (identifier) @variable.parameter)
(function_signature name: (identifier) @function)
(method_signature name: (property_identifier) @function.method)
(internal_module name: (identifier) @module)

["asserts" "declare" "implements" "infer" "is"] @keyword
["enum" "interface" "namespace" "type"] @keyword.type
["keyof" "satisfies"] @keyword.operator
["abstract" "override" "private" "protected" "public" "readonly"] @keyword.modifier
(type_arguments ["<" ">"] @punctuation.bracket)
(type_parameters ["<" ">"] @punctuation.bracket)
