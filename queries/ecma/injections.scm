; Tagged templates such as html`…` and css`…`.
((call_expression function: (identifier) @injection.language arguments: (template_string) @injection.content)
  (#any-of? @injection.language "css" "html" "sql" "graphql")
  (#offset! @injection.content 0 1 0 -1)
  (#set! injection.include-children))
