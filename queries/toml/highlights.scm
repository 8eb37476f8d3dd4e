[(bare_key) (quoted_key)] @property
(table [(bare_key) @type (dotted_key (bare_key) @type)])
(table_array_element [(bare_key) @type (dotted_key (bare_key) @type)])
(string) @string
(escape_sequence) @string.escape
(integer) @number
(float) @number.float
(boolean) @boolean
[(local_date) (local_date_time) (local_time) (offset_date_time)] @string.special
(comment) @comment @spell
["[" "]" "[[" "]]" "{" "}"] @punctuation.bracket
["," "."] @punctuation.delimiter
"=" @operator
