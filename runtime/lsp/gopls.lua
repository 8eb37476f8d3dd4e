---@type vim.lsp.Config
return {
  cmd = { 'gopls' },
  filetypes = { 'go', 'gomod', 'gowork' },
  root_markers = { 'go.work', 'go.mod', '.git' },
  install = 'go install golang.org/x/tools/gopls@latest',
  -- A file of a dependency belongs to the server of the project that led to it.
  reuse_client = function(client, config)
    local root = config.root_dir or ''
    return client.name == config.name
      and not client:is_stopped()
      and (client.root_dir == config.root_dir or root:find('/pkg/mod/') ~= nil)
  end,
}
