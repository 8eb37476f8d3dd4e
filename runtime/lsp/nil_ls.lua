---@type vim.lsp.Config
return {
  cmd = { 'nil' },
  filetypes = { 'nix' },
  root_markers = { 'flake.nix', '.git' },
  install = 'nix profile install nixpkgs#nil',
  runs_project_code = true,
}
