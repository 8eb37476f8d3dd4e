(codeblock (language) @injection.language (code) @injection.content (#set! injection.include-children))
