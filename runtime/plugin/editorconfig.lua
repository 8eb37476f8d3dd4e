vim.api.nvim_create_autocmd({ 'BufNewFile', 'BufRead', 'BufFilePost' }, {
  group = vim.api.nvim_create_augroup('nvim.editorconfig', {}),
  callback = function(event)
    local wanted = vim.api.nvim_buf_is_valid(event.buf) and vim.b[event.buf].editorconfig
    if wanted or wanted == nil and vim.g.editorconfig ~= false then
      require('editorconfig').config(event.buf)
    end
  end,
})
