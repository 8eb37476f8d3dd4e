---@type vim.lsp.Config
return {
  cmd = { 'docker-langserver', '--stdio' },
  filetypes = { 'dockerfile' },
  root_markers = { '.git' },
  install = 'npm install -g dockerfile-language-server-nodejs',
}
