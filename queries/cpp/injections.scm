; inherits: c
(raw_string_literal delimiter: (raw_string_delimiter) @injection.language (raw_string_content) @injection.content)
