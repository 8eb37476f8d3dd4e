---@type vim.lsp.Config
return {
  cmd = { 'elixir-ls' },
  filetypes = { 'elixir' },
  root_markers = { 'mix.exs', '.git' },
  install = 'brew install elixir-ls',
  runs_project_code = true,
}
