; What JavaScript and TSX share.
(jsx_opening_element ["<" ">"] @tag.delimiter)
(jsx_closing_element ["</" ">"] @tag.delimiter)
(jsx_self_closing_element ["<" "/>"] @tag.delimiter)
[(jsx_opening_element name: (_) @tag) (jsx_closing_element name: (_) @tag) (jsx_self_closing_element name: (_) @tag)]
((jsx_opening_element name: (identifier) @tag.builtin) (#lua-match? @tag.builtin "^%l"))
((jsx_closing_element name: (identifier) @tag.builtin) (#lua-match? @tag.builtin "^%l"))
((jsx_self_closing_element name: (identifier) @tag.builtin) (#lua-match? @tag.builtin "^%l"))
(jsx_attribute (property_identifier) @tag.attribute)
(html_character_reference) @character.special
((jsx_element) @_element (#set! @_element bo.commentstring "{/* %s */}"))
