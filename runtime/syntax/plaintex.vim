runtime syntax/tex.vim
