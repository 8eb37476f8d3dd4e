---@type vim.lsp.Config
return {
  cmd = { 'vscode-html-language-server', '--stdio' },
  filetypes = { 'html' },
  root_markers = { 'package.json', '.git' },
  install = 'npm install -g vscode-langservers-extracted',
  init_options = { provideFormatter = true },
}
