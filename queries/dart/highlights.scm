(identifier) @variable
((identifier) @type (#lua-match? @type "^_?%u"))
(type_identifier) @type
(void_type) @type.builtin
((type_identifier) @type.builtin (#any-of? @type.builtin "bool" "double" "dynamic" "int" "num"))
(member_expression property: (identifier) @variable.member)
(formal_parameter name: (identifier) @variable.parameter)
(label (identifier) @variable.parameter)
(function_signature name: (identifier) @function)
[(getter_signature name: (identifier) @function.method) (setter_signature name: (identifier) @function.method)]
(call_expression
  function: [(identifier) @function.call (member_expression property: (identifier) @function.method.call)])
(annotation "@" @attribute name: (_) @attribute)
["this" "super"] @variable.builtin

(string_literal) @string
(escape_sequence) @string.escape
[(decimal_integer_literal) (hex_integer_literal)] @number
(decimal_floating_point_literal) @number.float
[(true) (false)] @boolean
(null_literal) @constant.builtin
[(comment) (block_comment)] @comment @spell
[(documentation_comment) (documentation_block_comment)] @comment.documentation

["assert" "extends" "factory" "get" "implements" "on" "operator" "set" "var" "with"] @keyword
["class" "enum" "extension" "mixin" "typedef"] @keyword.type
["abstract" "base" "const" "covariant" "final" "interface" "late" "required" "sealed" "static"] @keyword.modifier
["as" "in" "is" "new"] @keyword.operator
["case" "default" "else" "if" "switch" "when"] @keyword.conditional
["break" "continue" "do" "for" "while"] @keyword.repeat
["return" "yield"] @keyword.return
["catch" "finally" "rethrow" "throw" "try"] @keyword.exception
["async" "async*" "await" "sync*"] @keyword.coroutine
["deferred" "export" "hide" "import" "library" "part" "show"] @keyword.import

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" ";" "?." ".."] @punctuation.delimiter
["!" "!=" "%" "&&" "*" "*=" "+" "+=" "-" "-=" "/" "/=" "<=" "=" "==" "=>" ">=" "??" "??=" "||" "~/"] @operator
