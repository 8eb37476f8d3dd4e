runtime syntax/xml.vim
