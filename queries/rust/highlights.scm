(identifier) @variable
((identifier) @type (#lua-match? @type "^%u"))
((identifier) @constant (#lua-match? @constant "^%u[%u%d_]+$"))
[(field_identifier) (shorthand_field_identifier)] @variable.member
(type_identifier) @type
[(primitive_type) (fragment_specifier)] @type.builtin
(self) @variable.builtin
[(crate) (super)] @module.builtin
(metavariable) @variable.parameter
(mod_item name: (identifier) @module)
((scoped_identifier path: (identifier) @module) (#lua-match? @module "^%l"))
((scoped_type_identifier path: (identifier) @module) (#lua-match? @module "^%l"))
(scoped_use_list path: (identifier) @module)
(enum_variant name: (identifier) @constant)
(parameter pattern: (identifier) @variable.parameter)
(closure_parameters (identifier) @variable.parameter)

(function_item name: (identifier) @function)
(function_signature_item name: (identifier) @function)
(call_expression
  function: [
    (identifier) @function.call
    (scoped_identifier name: (identifier) @function.call)
    (field_expression field: (field_identifier) @function.method.call)
  ])
(generic_function
  function: [
    (identifier) @function.call
    (scoped_identifier name: (identifier) @function.call)
    (field_expression field: (field_identifier) @function.method.call)
  ])
((identifier) @constant.builtin (#any-of? @constant.builtin "Some" "None" "Ok" "Err"))

(string_literal) @string
(raw_string_literal) @string
(escape_sequence) @string.escape
(char_literal) @character
(integer_literal) @number
(float_literal) @number.float
(boolean_literal) @boolean
[(line_comment) (block_comment)] @comment @spell
[(line_comment (doc_comment)) (block_comment (doc_comment))] @comment.documentation
(shebang) @keyword.directive

["default" "impl" "let" "macro_rules!" "move" "unsafe" "where"] @keyword
["enum" "struct" "trait" "type" "union"] @keyword.type
"fn" @keyword.function
["const" "dyn" "extern" "pub" "ref" "static" (mutable_specifier)] @keyword.modifier
["mod" "use"] @keyword.import
"as" @keyword.operator
["else" "if" "match"] @keyword.conditional
["break" "continue" "for" "in" "loop" "while"] @keyword.repeat
["return" "yield"] @keyword.return
["async" "await" "gen"] @keyword.coroutine

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "." ":" "::" ";" "->" "=>"] @punctuation.delimiter
[
  "!" "!=" "%" "%=" "&" "&&" "&=" "*" "*=" "+" "+=" "-" "-=" ".." "..=" "/" "/="
  "<" "<<" "<<=" "<=" "=" "==" ">" ">=" ">>" ">>=" "?" "@" "^" "^=" "|" "|=" "||"
] @operator
(type_arguments ["<" ">"] @punctuation.bracket)
(type_parameters ["<" ">"] @punctuation.bracket)
[(inner_doc_comment_marker "!" @comment.documentation) (outer_doc_comment_marker "/" @comment.documentation)]
["#" "$"] @punctuation.special
(attribute [(identifier) (scoped_identifier)] @attribute)
(lifetime ["'" (identifier)] @attribute)
(label ["'" (identifier)] @label)
(macro_definition name: (identifier) @function.macro)
(macro_invocation
  macro: [(identifier) @function.macro (scoped_identifier name: (identifier) @function.macro)]
  "!" @function.macro)
