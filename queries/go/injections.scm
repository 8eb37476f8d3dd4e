; Coloured where a `regex` parser is installed.
((call_expression
  function: (selector_expression operand: (identifier) @_package)
  arguments: (argument_list . (raw_string_literal (raw_string_literal_content) @injection.content)))
  (#eq? @_package "regexp")
  (#set! injection.language "regex"))
