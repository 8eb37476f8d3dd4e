return require('vim.hl')
