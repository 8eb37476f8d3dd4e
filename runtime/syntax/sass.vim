runtime syntax/scss.vim
