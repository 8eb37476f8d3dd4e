---@type vim.lsp.Config
return {
  cmd = { 'kotlin-language-server' },
  filetypes = { 'kotlin' },
  root_markers = { { 'settings.gradle', 'settings.gradle.kts', 'pom.xml' }, '.git' },
  install = 'brew install kotlin-language-server',
  runs_project_code = true,
}
