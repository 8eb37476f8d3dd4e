-- The editor highlights matching brackets itself. This package switches that on again.
vim.g.loaded_matchparen = nil
vim.cmd('DoMatchParen')
