---@type vim.lsp.Config
return {
  cmd = { 'ocamllsp' },
  filetypes = { 'ocaml' },
  root_markers = { { 'dune-project', 'dune-workspace' }, '.git' },
  install = 'opam install ocaml-lsp-server',
  runs_project_code = true,
}
