; General patterns come first: a later pattern wins over an earlier one.
(identifier) @variable
((identifier) @constant (#lua-match? @constant "^%u[%u%d_]+$"))
(field_identifier) @property
(statement_identifier) @label
(type_identifier) @type
[(primitive_type) (sized_type_specifier)] @type.builtin
(type_definition declarator: (type_identifier) @type.definition)
(enumerator name: (identifier) @constant)

(parameter_declaration
  declarator: [
    (identifier) @variable.parameter
    (pointer_declarator declarator: (identifier) @variable.parameter)
    (array_declarator declarator: (identifier) @variable.parameter)
  ])
(preproc_params (identifier) @variable.parameter)
(function_declarator declarator: (identifier) @function)
(call_expression
  function: [(identifier) @function.call (field_expression field: (field_identifier) @function.call)])
(preproc_def name: (identifier) @constant.macro)
(preproc_function_def name: (identifier) @function.macro)
[(attribute_specifier) (attribute_declaration)] @attribute

[(string_literal) (system_lib_string)] @string
(escape_sequence) @string.escape
(char_literal) @character
(number_literal) @number
[(true) (false)] @boolean
(null) @constant.builtin
(comment) @comment @spell
((comment) @comment.documentation (#lua-match? @comment.documentation "^/%*%*[^*/]"))

["asm" "__asm__" "goto"] @keyword
["enum" "struct" "typedef" "union"] @keyword.type
["alignof" "_Alignof" "_Generic" "defined" "offsetof" "sizeof"] @keyword.operator
[(storage_class_specifier) (type_qualifier)] @keyword.modifier
["case" "default" "else" "if" "switch"] @keyword.conditional
["break" "continue" "do" "for" "while"] @keyword.repeat
"return" @keyword.return
["#elif" "#elifdef" "#elifndef" "#else" "#endif" "#if" "#ifdef" "#ifndef" (preproc_directive)] @keyword.directive
"#define" @keyword.directive.define
"#include" @keyword.import

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "::" ";"] @punctuation.delimiter
"..." @punctuation.special
[
  "!" "!=" "%" "%=" "&" "&&" "&=" "*" "*=" "+" "++" "+=" "-" "--" "-=" "->" "/" "/="
  "<" "<<" "<<=" "<=" "=" "==" ">" ">=" ">>" ">>=" "^" "^=" "|" "|=" "||" "~"
] @operator
(conditional_expression ["?" ":"] @keyword.conditional.ternary)
