---@type vim.lsp.Config
return {
  cmd = { 'haskell-language-server-wrapper', '--lsp' },
  filetypes = { 'haskell' },
  root_markers = { { 'hie.yaml', 'stack.yaml', 'cabal.project' }, '.git' },
  install = 'ghcup install hls',
  runs_project_code = true,
}
