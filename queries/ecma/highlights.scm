; What JavaScript and TypeScript share.
[(identifier) (shorthand_property_identifier) (shorthand_property_identifier_pattern)] @variable
[(property_identifier) (private_property_identifier)] @variable.member
((identifier) @type (#lua-match? @type "^%u"))
((identifier) @constant (#lua-match? @constant "^%u[%u%d_]+$"))
((identifier) @variable.builtin
  (#any-of? @variable.builtin "arguments" "console" "document" "globalThis" "module" "process" "window"))
[(this) (super)] @variable.builtin
(statement_identifier) @label
(arrow_function parameter: (identifier) @variable.parameter)

(function_declaration name: (identifier) @function)
(function_expression name: (identifier) @function)
(generator_function_declaration name: (identifier) @function)
(variable_declarator name: (identifier) @function value: [(arrow_function) (function_expression)])
(method_definition name: [(property_identifier) (private_property_identifier)] @function.method)
(call_expression
  function: [(identifier) @function.call (member_expression property: (_) @function.method.call)])
(new_expression constructor: (identifier) @constructor)
(decorator "@" @attribute [(identifier) @attribute (call_expression function: (identifier) @attribute)])

(string) @string
(template_string ["`" (string_fragment)] @string)
(escape_sequence) @string.escape
(number) @number
[(true) (false)] @boolean
[(null) (undefined)] @constant.builtin
(comment) @comment @spell
((comment) @comment.documentation (#lua-match? @comment.documentation "^/%*%*[^*/]"))
(hash_bang_line) @keyword.directive

["const" "debugger" "extends" "get" "let" "set" "static" "var" "with"] @keyword
"class" @keyword.type
"function" @keyword.function
["delete" "in" "instanceof" "new" "of" "typeof" "void"] @keyword.operator
["case" "default" "else" "if" "switch"] @keyword.conditional
["break" "continue" "do" "for" "while"] @keyword.repeat
["return" "yield"] @keyword.return
["catch" "finally" "throw" "try"] @keyword.exception
["async" "await"] @keyword.coroutine
["as" "export" "from" "import"] @keyword.import

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
(template_substitution ["${" "}"] @punctuation.special)
["," "." ":" ";" (optional_chain)] @punctuation.delimiter
[
  "!" "!=" "!==" "%" "%=" "&" "&&" "&&=" "&=" "*" "**" "**=" "*=" "+" "++" "+=" "-" "--" "-=" "..." "/" "/=" "<" "<<"
  "<<=" "<=" "=" "==" "===" "=>" ">" ">=" ">>" ">>=" ">>>" ">>>=" "??" "??=" "^" "^=" "|" "|=" "||" "||=" "~"
] @operator
(ternary_expression ["?" ":"] @keyword.conditional.ternary)
(regex) @string.regexp
