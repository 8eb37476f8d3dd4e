---@type vim.lsp.Config
return {
  cmd = { 'clojure-lsp' },
  filetypes = { 'clojure' },
  root_markers = { { 'deps.edn', 'project.clj', 'bb.edn' }, '.git' },
  install = 'brew install clojure-lsp',
  runs_project_code = true,
}
