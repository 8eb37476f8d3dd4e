-- Plugins require this name to get the helpers that also work in threads. They all load on first use.
return vim
