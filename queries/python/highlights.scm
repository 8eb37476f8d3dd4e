(identifier) @variable
(attribute attribute: (identifier) @variable.member)
((identifier) @type (#lua-match? @type "^_?%u.*%l"))
((identifier) @constant (#lua-match? @constant "^_?%u[%u%d_]+$"))
(type (identifier) @type)
(generic_type (identifier) @type)
(class_definition name: (identifier) @type)
(import_statement name: (dotted_name (identifier) @module))
(import_from_statement module_name: (dotted_name (identifier) @module))

(parameters (identifier) @variable.parameter)
(lambda_parameters (identifier) @variable.parameter)
(typed_parameter (identifier) @variable.parameter)
(default_parameter name: (identifier) @variable.parameter)
(typed_default_parameter name: (identifier) @variable.parameter)
(keyword_argument name: (identifier) @variable.parameter)
((identifier) @variable.builtin (#any-of? @variable.builtin "self" "cls"))

(function_definition name: (identifier) @function)
(call function: [(identifier) @function.call (attribute attribute: (identifier) @function.method.call)])
((call function: (identifier) @constructor) (#lua-match? @constructor "^%u"))
((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin
    "abs" "all" "any" "callable" "chr" "dir" "divmod" "enumerate" "filter" "format" "getattr" "hasattr" "hash" "id"
    "input" "isinstance" "issubclass" "iter" "len" "map" "max" "min" "next" "open" "ord" "pow" "print" "range" "repr"
    "reversed" "round" "setattr" "sorted" "sum" "super" "type" "vars" "zip"))
((identifier) @type.builtin
  (#any-of? @type.builtin "bool" "bytes" "complex" "dict" "float" "frozenset" "int" "list" "object" "set" "str" "tuple"))
(decorator "@" @attribute [(identifier) @attribute (attribute) @attribute (call function: (_) @attribute)])

; The parts of a string are captured one by one, so that code in an f-string keeps its own colours.
[(string_start) (string_content) (string_end)] @string
[(escape_sequence) (escape_interpolation)] @string.escape
(module . (expression_statement (string) @string.documentation @spell))
(block . (expression_statement (string) @string.documentation @spell))
(integer) @number
(float) @number.float
[(true) (false)] @boolean
[(none) (ellipsis)] @constant.builtin
(comment) @comment @spell

["as" "assert" "global" "nonlocal" "pass" "with"] @keyword
["class" "type"] @keyword.type
["def" "lambda"] @keyword.function
["and" "del" "in" "is" "not" "or"] @keyword.operator
["case" "elif" "else" "if" "match"] @keyword.conditional
["break" "continue" "for" "while"] @keyword.repeat
["return" "yield"] @keyword.return
["except" "finally" "raise" "try"] @keyword.exception
["async" "await"] @keyword.coroutine
["from" "import"] @keyword.import

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
(interpolation ["{" "}"] @punctuation.special)
["," "." ":" ";"] @punctuation.delimiter
[
  "!=" "%" "%=" "&" "&=" "*" "**" "**=" "*=" "+" "+=" "-" "-=" "->" "/" "//" "//=" "/=" ":="
  "<" "<<" "<<=" "<=" "=" "==" ">" ">=" ">>" ">>=" "@=" "^" "^=" "|" "|=" "~"
] @operator
