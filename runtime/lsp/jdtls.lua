---@type vim.lsp.Config
return {
  cmd = { 'jdtls' },
  filetypes = { 'java' },
  root_markers = {
    { 'settings.gradle', 'settings.gradle.kts', 'mvnw' },
    { 'pom.xml', 'build.gradle', 'build.gradle.kts' },
    '.git',
  },
  install = 'brew install jdtls',
  runs_project_code = true,
}
