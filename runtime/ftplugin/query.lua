vim.treesitter._start_for_filetype()
vim.bo.commentstring, vim.bo.omnifunc = '; %s', 'v:lua.vim.treesitter.query.omnifunc'
