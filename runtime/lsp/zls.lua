---@type vim.lsp.Config
return {
  cmd = { 'zls' },
  filetypes = { 'zig' },
  root_markers = { 'build.zig', '.git' },
  install = 'your package manager, as zls',
  runs_project_code = true,
}
