" The call that a manifest of remote plugins makes for each plugin.
function! remote#host#RegisterPlugin(host, path, specs) abort
  call v:lua.require'vim.provider.remote'.register(a:host, a:path, a:specs)
endfunction
