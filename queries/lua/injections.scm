((function_call name: (_) @_function arguments: (arguments . (string content: (_) @injection.content)))
  (#any-of? @_function "vim.cmd" "vim.api.nvim_command" "vim.api.nvim_exec2")
  (#set! injection.language "vim"))

((function_call name: (_) @_function arguments: (arguments . (string content: (_) @injection.content)))
  (#eq? @_function "ffi.cdef")
  (#set! injection.language "c"))
