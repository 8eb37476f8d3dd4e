runtime syntax/sshconfig.vim
