---@type vim.lsp.Config
return {
  cmd = { 'rust-analyzer' },
  filetypes = { 'rust' },
  root_markers = { { 'Cargo.lock', 'rust-project.json' }, 'Cargo.toml', '.git' },
  install = 'rustup component add rust-analyzer',
  runs_project_code = true,
  -- A file of a dependency belongs to the server of the project that led to it.
  reuse_client = function(client, config)
    local root = config.root_dir or ''
    return client.name == config.name
      and not client:is_stopped()
      and (client.root_dir == config.root_dir or root:find('/registry/src/') ~= nil or root:find('/rustlib/') ~= nil)
  end,
}
