; Coloured where a `comment` parser is installed.
((comment) @injection.content (#set! injection.language "comment"))
