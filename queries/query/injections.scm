; Coloured where a `luap` parser is installed.
((predicate name: (identifier) @_name parameters: (parameters (string (string_content) @injection.content)))
  (#any-of? @_name "lua-match" "not-lua-match")
  (#set! injection.language "luap"))
