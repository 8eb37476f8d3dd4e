---@type vim.lsp.Config
return {
  cmd = { 'vscode-json-language-server', '--stdio' },
  filetypes = { 'json', 'jsonc' },
  root_markers = { '.git' },
  install = 'npm install -g vscode-langservers-extracted',
  init_options = { provideFormatter = true },
}
