---@type vim.lsp.Config
return {
  cmd = { 'basedpyright-langserver', '--stdio' },
  filetypes = { 'python' },
  root_markers = { { 'pyproject.toml', 'pyrightconfig.json', 'setup.py', 'requirements.txt' }, '.git' },
  install = 'pip install basedpyright',
}
