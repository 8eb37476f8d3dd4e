(command argument: (word) @variable.parameter)
[(string) (raw_string) (ansi_c_string) (heredoc_body)] @string
[(heredoc_start) (heredoc_end)] @label
[(regex) (extglob_pattern)] @string.regexp
[(number) (file_descriptor)] @number
(variable_name) @variable
((variable_name) @constant (#lua-match? @constant "^%u[%u%d_]*$"))
(special_variable_name) @variable.builtin
(function_definition name: (word) @function)
(command_name (word) @function.call)
((command_name (word) @function.builtin)
  (#any-of? @function.builtin
    "." "alias" "break" "cd" "command" "continue" "echo" "eval" "exec" "exit" "getopts" "kill" "printf" "pwd" "read"
    "return" "set" "shift" "source" "test" "trap" "type" "umask" "wait"))
(comment) @comment @spell
((program . (comment) @keyword.directive) (#lua-match? @keyword.directive "^#!"))

["declare" "export" "local" "readonly" "typeset" "unset"] @keyword
"function" @keyword.function
["case" "elif" "else" "esac" "fi" "if" "in" "then"] @keyword.conditional
["do" "done" "for" "select" "until" "while"] @keyword.repeat

["(" ")" "((" "))" "[" "]" "[[" "]]" "{" "}"] @punctuation.bracket
[";" ";;" ";&" ";;&" "&"] @punctuation.delimiter
["!" "!=" "&&" "&>" "+=" "<" "<<" "<<-" "<<<" "=" "==" "=~" ">" ">&" ">>" "|" "|&" "||" (test_operator)] @operator
(simple_expansion "$" @punctuation.special)
(expansion ["${" "}"] @punctuation.special)
(command_substitution ["$(" ")"] @punctuation.special)
