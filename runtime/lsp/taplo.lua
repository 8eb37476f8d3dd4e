---@type vim.lsp.Config
return {
  cmd = { 'taplo', 'lsp', 'stdio' },
  filetypes = { 'toml' },
  root_markers = { { '.taplo.toml', 'taplo.toml' }, '.git' },
  install = 'cargo install taplo-cli --features lsp',
}
