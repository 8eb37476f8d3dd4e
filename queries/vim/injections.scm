(lua_statement [(chunk) @injection.content (script (body) @injection.content)] (#set! injection.language "lua"))
(python_statement [(chunk) @injection.content (script (body) @injection.content)] (#set! injection.language "python"))
