-- Ends the highlighting of a search after 'updatetime', or when Insert mode starts.
vim.api.nvim_create_autocmd({ 'CursorHold', 'InsertEnter' }, {
  group = vim.api.nvim_create_augroup('nohlsearch', {}),
  callback = vim.schedule_wrap(function()
    vim.cmd.nohlsearch()
  end),
})
