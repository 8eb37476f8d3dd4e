(identifier) @variable
[(scope) "a:"] @module
[(option_name) (env_variable) (register)] @variable.builtin
(parameters (identifier) @variable.parameter)
(function_declaration name: [(identifier) @function (scoped_identifier (identifier) @function)])
(call_expression function: [(identifier) @function.call (scoped_identifier (identifier) @function.call)])
[(command_name) (unknown_command_name)] @function.macro
[(au_event) (augroup_name)] @constant
(hl_group) @type
(keycode) @character.special

[(string_literal) (set_value) (filename)] @string
(pattern) @string.regexp
(integer_literal) @number
(float_literal) @number.float
[(comment) (line_continuation_comment)] @comment @spell

[
  "augroup" "autocmd" "call" "colorscheme" "command" "const" "echo" "echoerr" "echohl" "echomsg" "echon" "edit"
  "execute" "filetype" "highlight" "let" "lua" "normal" "runtime" "set" "setlocal" "silent" "source" "syntax" "unlet"
  "wincmd"
] @keyword
(map_statement cmd: _ @keyword)
["endfunction" "function"] @keyword.function
["abort" "closure" "dict" "range"] @keyword.modifier
["else" "elseif" "endif" "if"] @keyword.conditional
["endfor" "endwhile" "for" "in" "while" (break_statement) (continue_statement)] @keyword.repeat
["catch" "endtry" "finally" "throw" "try"] @keyword.exception
"return" @keyword.return
["<buffer>" "<expr>" "<nowait>" "<script>" "<silent>" "<unique>"] @constant.builtin

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":"] @punctuation.delimiter
(bang) @punctuation.special
["!=" "!~" "%" "&&" "*" "+" "+=" "-" "-=" "->" ".." ".=" "/" "<" "<=" "=" "==" "=~" ">" ">=" "||"] @operator
