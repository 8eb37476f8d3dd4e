---@type vim.lsp.Config
return {
  cmd = { 'texlab' },
  filetypes = { 'tex', 'plaintex', 'bib' },
  root_markers = { { '.latexmkrc', 'latexmkrc' }, '.git' },
  install = 'your package manager, as texlab',
  runs_project_code = true,
}
