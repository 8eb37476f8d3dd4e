runtime syntax/conf.vim
