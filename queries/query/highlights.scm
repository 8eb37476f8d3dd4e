(comment) @comment @spell
(string) @string
(escape_sequence) @string.escape
(named_node name: (identifier) @variable)
(anonymous_node (string) @string)
(field_definition name: (identifier) @property)
(negated_field (identifier) @property)
(capture) @type
(predicate name: (identifier) @function.call)
(predicate_type) @punctuation.special
(quantifier) @operator
["." "!"] @operator
"_" @character.special
"#" @punctuation.special
["(" ")" "[" "]"] @punctuation.bracket
[":" "/"] @punctuation.delimiter
