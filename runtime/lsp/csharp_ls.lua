---@type vim.lsp.Config
return {
  cmd = { 'csharp-ls' },
  filetypes = { 'cs' },
  root_markers = { 'global.json', '.git' },
  install = 'dotnet tool install -g csharp-ls',
  runs_project_code = true,
}
