(identifier) @variable
((identifier) @constant (#lua-match? @constant "^%u[%u%d_]+$"))
((identifier) @variable.builtin (#eq? @variable.builtin "self"))
((identifier) @module.builtin
  (#any-of? @module.builtin "_G" "coroutine" "debug" "io" "jit" "math" "os" "package" "string" "table" "utf8"))
(dot_index_expression field: (identifier) @variable.member)
(field name: (identifier) @property)
(parameters (identifier) @variable.parameter)
(vararg_expression) @variable.parameter.builtin
(attribute (identifier) @attribute)
[(label_statement (identifier) @label) (goto_statement (identifier) @label)]

(function_declaration
  name: [
    (identifier) @function
    (dot_index_expression field: (identifier) @function)
    (method_index_expression method: (identifier) @function.method)
  ])
(field name: (identifier) @function value: (function_definition))
(function_call
  name: [
    (identifier) @function.call
    (dot_index_expression field: (identifier) @function.call)
    (method_index_expression method: (identifier) @function.method.call)
  ])
((function_call name: (identifier) @function.builtin)
  (#any-of? @function.builtin
    "assert" "collectgarbage" "dofile" "error" "getmetatable" "ipairs" "load" "loadfile" "loadstring" "next" "pairs"
    "pcall" "print" "rawequal" "rawget" "rawset" "require" "select" "setmetatable" "tonumber" "tostring" "type"
    "unpack" "xpcall"))

(string) @string
(escape_sequence) @string.escape
(number) @number
[(true) (false)] @boolean
(nil) @constant.builtin
(comment) @comment @spell
((comment) @comment.documentation (#lua-match? @comment.documentation "^%-%-%-"))
(hash_bang_line) @keyword.directive

["goto" "in" "local" (break_statement)] @keyword
(do_statement ["do" "end"] @keyword)
"function" @keyword.function
"return" @keyword.return
["and" "not" "or"] @keyword.operator
["else" "elseif" "if" "then"] @keyword.conditional
["for" "repeat" "until" "while"] @keyword.repeat
(if_statement "end" @keyword.conditional)
[(for_statement ["do" "end"] @keyword.repeat) (while_statement ["do" "end"] @keyword.repeat)]
[(function_declaration "end" @keyword.function) (function_definition "end" @keyword.function)]

["(" ")" "[" "]"] @punctuation.bracket
["{" "}"] @constructor
["," "." ":" "::" ";"] @punctuation.delimiter
["#" "%" "&" "*" "+" "-" ".." "/" "//" "<" "<<" "<=" "=" "==" ">" ">=" ">>" "^" "|" "~" "~="] @operator
