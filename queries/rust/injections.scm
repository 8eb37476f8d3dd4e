; The arguments of most macros are expressions.
((macro_invocation (token_tree) @injection.content)
  (#set! injection.self)
  (#set! injection.include-children))
