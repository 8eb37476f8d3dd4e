; A here-document that is named after its language, such as <<JSON.
(heredoc_redirect (heredoc_body) @injection.content (heredoc_end) @injection.language)
