" The name of the clipboard tool in use; empty if there is none.
function provider#clipboard#Executable() abort
  return luaeval("(require('nerve.clipboard').provider() or {}).name or ''")
endfunction
