runtime syntax/lisp.vim
