[(string_scalar) (double_quote_scalar) (single_quote_scalar) (block_scalar)] @string
(block_mapping_pair key: (flow_node [(plain_scalar (_) @property) (double_quote_scalar) @property (single_quote_scalar) @property]))
(flow_pair key: (flow_node [(plain_scalar (_) @property) (double_quote_scalar) @property (single_quote_scalar) @property]))
(escape_sequence) @string.escape
(integer_scalar) @number
(float_scalar) @number.float
(boolean_scalar) @boolean
(null_scalar) @constant.builtin
(timestamp_scalar) @string.special
[(anchor_name) (alias_name)] @label
(tag) @type
[(yaml_directive) (tag_directive) (reserved_directive)] @keyword.directive
(comment) @comment @spell
["[" "]" "{" "}"] @punctuation.bracket
["," "-" ":" ">" "?" "|"] @punctuation.delimiter
["&" "*" "---" "..."] @punctuation.special
