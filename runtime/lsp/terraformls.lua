---@type vim.lsp.Config
return {
  cmd = { 'terraform-ls', 'serve' },
  filetypes = { 'terraform' },
  root_markers = { '.terraform', '.git' },
  install = 'your package manager, as terraform-ls',
  runs_project_code = true,
}
