; Coloured where a `regex` parser is installed.
((call
  function: (attribute object: (identifier) @_module)
  arguments: (argument_list . (string (string_content) @injection.content)))
  (#eq? @_module "re")
  (#set! injection.language "regex"))
