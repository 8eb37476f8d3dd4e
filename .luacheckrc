std = 'luajit'
max_line_length = 120
globals = { 'vim' }
self = false
exclude_files = { 'target' }
ignore = {
  '122', -- The runtime extends standard tables such as `package`.
  '212/_.*', -- An argument that starts with an underscore is unused on purpose.
}
