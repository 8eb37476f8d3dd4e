---@type vim.lsp.Config
return {
  cmd = { 'dart', 'language-server', '--protocol=lsp' },
  filetypes = { 'dart' },
  root_markers = { 'pubspec.yaml', '.git' },
  install = 'the Dart or Flutter SDK',
}
