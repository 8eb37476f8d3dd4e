---@type vim.lsp.Config
return {
  cmd = { 'pyright-langserver', '--stdio' },
  filetypes = { 'python' },
  root_markers = { { 'pyproject.toml', 'pyrightconfig.json', 'setup.py', 'requirements.txt' }, '.git' },
  install = 'npm install -g pyright',
}
