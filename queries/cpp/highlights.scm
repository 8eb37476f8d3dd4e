; inherits: c
(namespace_identifier) @module
(auto) @type.builtin
(this) @variable.builtin
(raw_string_literal) @string
(parameter_declaration declarator: (reference_declarator (identifier) @variable.parameter))
(optional_parameter_declaration declarator: (identifier) @variable.parameter)
(function_declarator
  declarator: [
    (field_identifier) @function.method
    (qualified_identifier name: (identifier) @function)
    (destructor_name (identifier) @constructor)
  ])
(operator_name) @function
(call_expression function: (qualified_identifier name: (identifier) @function.call))
(template_function name: (identifier) @function.call)
(template_method name: (field_identifier) @function.method.call)

["decltype" "explicit" "friend" "operator" "requires" "static_assert" "using"] @keyword
["class" "concept" "namespace" "template" "typename"] @keyword.type
["final" "override" "private" "protected" "public" "virtual"] @keyword.modifier
["catch" "noexcept" "throw" "try"] @keyword.exception
["co_await" "co_return" "co_yield"] @keyword.coroutine
["and" "delete" "new" "not" "or" "xor"] @keyword.operator
"<=>" @operator
(template_argument_list ["<" ">"] @punctuation.bracket)
