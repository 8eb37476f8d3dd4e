-- Lua is highlighted by tree-sitter also without the IDE defaults, which would start that themselves.
if not require('nerve.ide').is_on('any') then
  vim.treesitter._start_for_filetype()
end
