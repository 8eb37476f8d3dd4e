runtime syntax/gomod.vim
