---@type vim.lsp.Config
return {
  cmd = { 'zls' },
  filetypes = { 'zig' },
  root_markers = { 'build.zig', '.git' },
  install = 'the package zls',
  runs_project_code = true,
}
