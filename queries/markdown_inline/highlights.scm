(emphasis) @markup.italic
(strong_emphasis) @markup.strong
(strikethrough) @markup.strikethrough
(code_span) @markup.raw @nospell
(latex_block) @markup.math
([(emphasis_delimiter) (code_span_delimiter)] @conceal (#set! conceal ""))
[(backslash_escape) (hard_line_break)] @string.escape
((backslash_escape) @conceal (#offset! @conceal 0 0 0 -1) (#set! conceal ""))
[(entity_reference) (numeric_character_reference)] @character.special
((entity_reference) @character.special (#eq? @character.special "&lt;") (#set! conceal "<"))
((entity_reference) @character.special (#eq? @character.special "&gt;") (#set! conceal ">"))
((entity_reference) @character.special (#eq? @character.special "&amp;") (#set! conceal "&"))
((entity_reference) @character.special (#eq? @character.special "&quot;") (#set! conceal "\""))
((entity_reference) @character.special (#eq? @character.special "&nbsp;") (#set! conceal " "))

[(inline_link) (image) (full_reference_link) (collapsed_reference_link) (shortcut_link)] @markup.link
[(link_text) (link_label) (link_title) (image_description)] @markup.link.label
[(link_destination) (uri_autolink) (email_autolink)] @markup.link.url @nospell
((inline_link ["[" "]" "(" ")" (link_destination)] @conceal) (#set! conceal ""))
((image ["!" "[" "]" "(" ")" (link_destination)] @conceal) (#set! conceal ""))
