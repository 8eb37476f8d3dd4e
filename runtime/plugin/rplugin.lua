if vim.g.loaded_remote_plugins then
  return
end

vim.api.nvim_create_user_command('UpdateRemotePlugins', function()
  vim.provider.remote.update()
end, { bar = true, desc = 'Register the Python remote plugins' })

local manifest = os.getenv('NVIM_RPLUGIN_MANIFEST') or vim.fn.stdpath('data') .. '/rplugin.vim'
if vim.fn.filereadable(manifest) == 1 then
  vim.cmd.source(vim.fn.fnameescape(manifest))
end
