-- MessagePack under its library's name.
return vim.mpack
