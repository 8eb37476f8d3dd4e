vim.treesitter._start_for_filetype()
