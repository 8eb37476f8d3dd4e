-- Switches filetype plugins on.
if vim.g.did_load_ftplugin then
  return
end
vim.g.did_load_ftplugin = 1

vim.api.nvim_create_autocmd('FileType', {
  group = vim.api.nvim_create_augroup('filetypeplugin', { clear = false }),
  callback = function(event)
    require('vim.filetype.plugins').load('ftplugin', event.match)
  end,
})
