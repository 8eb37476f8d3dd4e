---@type vim.lsp.Config
return {
  cmd = { 'vtsls', '--stdio' },
  filetypes = { 'javascript', 'javascriptreact', 'typescript', 'typescriptreact' },
  root_markers = { { 'tsconfig.json', 'jsconfig.json', 'package.json' }, '.git' },
  install = 'npm install -g @vtsls/language-server',
  runs_project_code = true,
}
