(identifier) @variable
(field_identifier) @property
(package_identifier) @module
(label_name) @label
(type_identifier) @type
((type_identifier) @type.builtin
  (#any-of? @type.builtin
    "any" "bool" "byte" "comparable" "complex64" "complex128" "error" "float32" "float64" "int" "int8" "int16" "int32"
    "int64" "rune" "string" "uint" "uint8" "uint16" "uint32" "uint64" "uintptr"))
(type_spec name: (type_identifier) @type.definition)
(const_spec name: (identifier) @constant)
(parameter_declaration name: (identifier) @variable.parameter)
(variadic_parameter_declaration name: (identifier) @variable.parameter)

(function_declaration name: (identifier) @function)
[(method_declaration name: (field_identifier) @function.method) (method_elem name: (field_identifier) @function.method)]
(call_expression
  function: [(identifier) @function.call (selector_expression field: (field_identifier) @function.method.call)])
((call_expression function: (identifier) @function.builtin)
  (#any-of? @function.builtin
    "append" "cap" "clear" "close" "copy" "delete" "len" "make" "max" "min" "new" "panic" "print" "println" "recover"))

[(interpreted_string_literal) (raw_string_literal)] @string
(escape_sequence) @string.escape
(rune_literal) @character
[(int_literal) (imaginary_literal)] @number
(float_literal) @number.float
[(true) (false)] @boolean
[(nil) (iota)] @constant.builtin
(comment) @comment @spell

["const" "defer" "goto" "range" "var"] @keyword
["chan" "interface" "map" "struct" "type"] @keyword.type
"func" @keyword.function
"go" @keyword.coroutine
"return" @keyword.return
["import" "package"] @keyword.import
["case" "default" "else" "if" "select" "switch" (fallthrough_statement)] @keyword.conditional
["break" "continue" "for"] @keyword.repeat

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" ";"] @punctuation.delimiter
[
  "!" "!=" "%" "%=" "&" "&&" "&=" "&^" "&^=" "*" "*=" "+" "++" "+=" "-" "--" "-=" "..." "/" "/=" ":="
  "<" "<-" "<<" "<<=" "<=" "=" "==" ">" ">=" ">>" ">>=" "^" "^=" "|" "|=" "||" "~"
] @operator
