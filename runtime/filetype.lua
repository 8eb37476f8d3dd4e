-- Switches filetype detection on.
if vim.g.did_load_filetypes then
  return
end
vim.g.did_load_filetypes = 1

vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile', 'StdinReadPost' }, {
  group = vim.api.nvim_create_augroup('filetypedetect', { clear = false }),
  callback = function(event)
    vim.filetype._detect(event.buf, event.file)
  end,
})

if vim._find_runtime_file('ftdetect') then
  vim.api.nvim_command('augroup filetypedetect')
  local ok, problem = pcall(vim.api.nvim_command, 'runtime! ftdetect/*.{vim,lua}')
  vim.api.nvim_command('augroup END')
  assert(ok, problem)
end
