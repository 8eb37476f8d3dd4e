-- Lua is highlighted by tree-sitter also without the IDE defaults, which would start that themselves.
if not require('nerve.ide').is_on('any') then
  vim.treesitter.start(0, 'lua')
  vim.api.nvim_create_autocmd('FileType', {
    buffer = 0,
    callback = function(event)
      local highlighter = vim.treesitter.highlighter.active[event.buf]
      if event.match ~= 'lua' and highlighter and highlighter.tree:lang() == 'lua' then
        highlighter:destroy()
      end
      return event.match ~= 'lua'
    end,
  })
end
