-- Switches indenting by filetype on.
if vim.g.did_indent_on then
  return
end
vim.g.did_indent_on = 1

vim.api.nvim_create_autocmd('FileType', {
  group = vim.api.nvim_create_augroup('filetypeindent', { clear = false }),
  callback = function(event)
    require('vim.filetype.plugins').load('indent', event.match)
  end,
})
