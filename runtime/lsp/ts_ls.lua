---@type vim.lsp.Config
return {
  cmd = { 'typescript-language-server', '--stdio' },
  filetypes = { 'javascript', 'javascriptreact', 'typescript', 'typescriptreact' },
  root_markers = { { 'tsconfig.json', 'jsconfig.json', 'package.json' }, '.git' },
  install = 'npm install -g typescript typescript-language-server',
  runs_project_code = true,
}
