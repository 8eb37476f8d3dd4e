runtime syntax/asm.vim
