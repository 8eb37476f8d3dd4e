runtime syntax/hcl.vim
