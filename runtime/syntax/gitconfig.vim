runtime syntax/dosini.vim
