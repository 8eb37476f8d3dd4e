runtime syntax/make.vim
