---@type vim.lsp.Config
return {
  cmd = { 'basedpyright-langserver', '--stdio' },
  filetypes = { 'python' },
  root_markers = { { 'pyproject.toml', 'pyrightconfig.json', 'setup.py', 'requirements.txt' }, '.git' },
  install = 'pip install basedpyright',
  -- It runs the interpreter of the project's own environment.
  runs_project_code = function(root)
    return vim.uv.fs_stat(vim.fs.joinpath(root, '.venv')) ~= nil
  end,
  -- Its own default warns of every name without an annotation. A project's configuration comes before this.
  settings = { basedpyright = { analysis = { typeCheckingMode = 'standard' } } },
}
