(h1 (heading) @markup.heading.1)
(h2 (heading) @markup.heading.2)
(h3 (heading) @markup.heading.3)
(column_heading (heading) @markup.heading.4)
(h1 (delimiter) @markup.heading.1)
(h2 (delimiter) @markup.heading.2)
(column_heading (delimiter) @conceal (#set! conceal ""))

(tag) @label
(taglink) @markup.link
(optionlink) @markup.link
(url) @string.special.url
(codespan) @markup.raw
(codeblock) @markup.raw.block
(argument) @variable.parameter
(keycode) @string.special
(note) @comment.note
(modeline) @keyword.directive

(tag "*" @conceal (#set! conceal ""))
(taglink "|" @conceal (#set! conceal ""))
(codespan "`" @conceal (#set! conceal ""))
(codeblock [">" (language)] @conceal (#set! conceal ""))
(block "<" @conceal (#set! conceal ""))
