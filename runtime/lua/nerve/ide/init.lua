-- The default mappings for language servers and diagnostics, and the IDE defaults. Everything else loads on first use.

local api = vim.api

local M = {}

local has_defaults = false

--- Whether a part of the IDE defaults is on. `vim.g.nerve_ide` is false for none, or a table of the parts that are off.
---@param part string
---@return boolean
function M.is_on(part)
  local setting = vim.g.nerve_ide
  return has_defaults
    and setting ~= false
    and setting ~= 0
    and not (type(setting) == 'table' and setting[part] == false)
end

--- Whether the configurations in the runtime's `lsp` folder count.
---@return boolean
function M.may_use_bundled()
  return has_defaults or vim.v.vim_did_enter == 0 and not vim.list_contains(vim.v.argv, '--clean')
end

--- Whether the user has left an option alone.
---@param name string
---@return boolean
function M.is_unset(name)
  return api.nvim_get_option_value(name, { scope = 'global' }) == api.nvim_get_option_info2(name, {}).default
end

--- The mappings and commands that exist also under `--clean`.
function M.mappings()
  local function map(modes, keys, description, action, is_expression)
    for mode in modes:gmatch('.') do
      api.nvim_set_keymap(mode, keys, '', {
        callback = action,
        desc = description,
        noremap = true,
        expr = is_expression,
        replace_keycodes = is_expression,
        silent = is_expression,
      })
    end
  end
  for _, entry in ipairs({
    { 'n', 'grn', 'rename' },
    { 'nx', 'gra', 'code_action' },
    { 'n', 'grr', 'references' },
    { 'n', 'gri', 'implementation' },
    { 'n', 'grt', 'type_definition' },
    { 'n', 'gO', 'document_symbol' },
    { 'is', '<C-S>', 'signature_help' },
  }) do
    map(entry[1], entry[2], ('vim.lsp.buf.%s()'):format(entry[3]), function()
      vim.lsp.buf[entry[3]]()
    end)
  end
  for _, entry in ipairs({ { ']', 1, 'next', 'last', '<Tab>' }, { '[', -1, 'previous', 'first', '<S-Tab>' } }) do
    local bracket, direction, near, far, tab = unpack(entry)
    map('n', bracket .. 'd', ('Jump to the %s diagnostic in the current buffer'):format(near), function()
      vim.diagnostic.jump({ count = direction * vim.v.count1 })
    end)
    map('n', bracket .. 'D', ('Jump to the %s diagnostic in the current buffer'):format(far), function()
      vim.diagnostic.jump({ count = direction * math.huge, wrap = false })
    end)
    map('is', tab, 'vim.snippet.jump if active, otherwise ' .. tab, function()
      local can_jump = package.loaded['vim.snippet'] and vim.snippet.active({ direction = direction })
      return can_jump and ('<Cmd>lua vim.snippet.jump(%d)<CR>'):format(direction) or tab
    end, true)
  end
  for _, keys in ipairs({ '<C-W>d', '<C-W><C-D>' }) do
    map('n', keys, 'Show diagnostics under the cursor', function()
      vim.diagnostic.open_float()
    end)
  end

  api.nvim_create_user_command('Inspect', function(command)
    if command.bang then
      vim.print(vim.inspect_pos())
    else
      vim.show_pos()
    end
  end, { bang = true, desc = 'Show the highlights and extmarks at the cursor' })
  api.nvim_create_user_command('InspectTree', function(command)
    local is_placed = command.mods ~= '' or command.count ~= 0
    local split = is_placed and ('%s %snew'):format(command.mods, command.count ~= 0 and command.count or '') or nil
    vim.treesitter.inspect_tree({ command = split, lang = command.fargs[1] })
  end, { count = true, nargs = '?', desc = 'Show the syntax tree of the buffer' })
  api.nvim_create_user_command('EditQuery', function(command)
    vim.treesitter.query.edit(command.fargs[1])
  end, { nargs = '?', desc = 'Try a tree-sitter query on the buffer' })
  api.nvim_create_user_command('LspUndo', function()
    require('vim.lsp._workspace_edit').undo()
  end, { desc = 'Take back the last workspace edit in every file' })
end

--- Turns virtual lines on, unless the user has chosen how messages show.
---@param store table The module that holds the options of vim.diagnostic.
function M.diagnostic_defaults(store)
  if M.is_on('diagnostics') then
    store.options.virtual_lines = store.options.virtual_lines
      or not (store.configured.virtual_lines or store.configured.virtual_text)
    store.options.severity_sort = store.options.severity_sort or not store.configured.severity_sort
    -- A configuration that is loaded later may still choose virtual text.
    store.has_default_lines = not store.configured.virtual_lines
  end
end

---@param name string
---@param action string The function that gets the arguments, as `module.name` below `nerve.ide`.
---@param options table
local function define_command(name, action, options)
  if vim.fn.exists(':' .. name) ~= 2 then
    api.nvim_create_user_command(name, function(command)
      require('nerve.ide.' .. action:match('^%a+'))[action:match('[^.]+$')](command.fargs)
    end, options)
  end
end

--- Sets up the IDE defaults. It runs after the user's configuration, and never under `--clean`.
function M.defaults()
  has_defaults = true
  if not M.is_on('any') then
    return
  end
  for name, value in pairs({
    undofile = M.is_on('undo') or nil,
    completeopt = M.is_on('completion') and 'menuone,noselect,fuzzy' or nil,
    messagesopt = M.is_on('messages') and 'wait:0,history:500' or nil,
    fileencodings = M.is_on('encodings') and 'ucs-bom,detect,latin1' or nil,
    pumheight = M.is_on('completion') and 12 or nil,
    statusline = M.is_on('statusline') and " %<%f %h%w%m%r%=%{%v:lua.require'nerve.ide.status'()%}%-10.(%l,%c%V%) %P "
      or nil,
  }) do
    if not api.nvim_get_option_info2(name, {}).was_set then
      vim.o[name] = value
    end
  end
  -- The status line has the position. A ruler would show below it while a floating window is current.
  if vim.o.statusline:find('nerve.ide.status', 1, true) and vim.o.laststatus > 1 then
    vim.o.ruler = vim.o.ruler and api.nvim_get_option_info2('ruler', {}).was_set
  end
  if M.is_on('colors') and not vim.g.colors_name and require('nerve.lsp').are_colors_untouched() then
    vim.cmd.colorscheme('nerve')
  end
  if package.loaded['vim.diagnostic._store'] then
    M.diagnostic_defaults(package.loaded['vim.diagnostic._store'])
  end

  local function names()
    return require('nerve.ide.servers').running_names()
  end
  define_command('LspInfo', 'servers.show_info', { desc = 'Show the language servers and their state' })
  define_command('LspLog', 'servers.show_log', { desc = 'Open the log of the language servers' })
  define_command('LspRestart', 'servers.restart', { nargs = '*', complete = names, desc = 'Restart language servers' })
  define_command('LspStop', 'servers.stop', { nargs = '*', complete = names, desc = 'Stop language servers' })
  define_command('LspTrust', 'servers.ask_again', { desc = 'Ask again whether to trust this project' })
  define_command(
    'LspRenameFile',
    'servers.rename_file',
    { nargs = 1, complete = 'file', desc = 'Move the file and mend its uses' }
  )

  define_command('Explore', 'explore.explore', { nargs = '?', complete = 'dir', desc = 'Show a folder' })
  define_command('Pick', 'pick.pick', {
    nargs = '*',
    complete = function(lead)
      return require('nerve.ide.pick').complete(lead)
    end,
    desc = 'Find a file, line, buffer, symbol, diagnostic or help tag',
  })

  local group = api.nvim_create_augroup('nerve.ide', {})
  if M.is_on('welcome') and vim.fn.argc() == 0 and #api.nvim_list_uis() > 0 and not vim.o.shortmess:find('I') then
    api.nvim_create_autocmd('VimEnter', { group = group, callback = vim.schedule_wrap(require('nerve.ide.welcome')) })
  end
  api.nvim_create_autocmd('BufEnter', {
    group = group,
    nested = true,
    callback = function(event)
      local is_free = vim.list_contains({ '', 'directory' }, vim.bo[event.buf].filetype)
      if is_free and not (vim.g.loaded_netrw or vim.g.loaded_netrwPlugin) and vim.fn.isdirectory(event.file) == 1 then
        require('nerve.ide.explore').fill(event.buf)
      end
    end,
  })
  api.nvim_create_autocmd('FileType', {
    group = group,
    -- Later, so that the text is on the screen and the user's own set-up for the buffer has run.
    callback = vim.schedule_wrap(function(event)
      if api.nvim_buf_is_loaded(event.buf) and vim.bo[event.buf].buftype == '' then
        require('nerve.ide.syntax').attach(event.buf)
        if M.is_on('spacing') then
          require('nerve.ide.spacing').attach(event.buf)
        end
        if M.is_on('servers') then
          require('nerve.ide.servers').attach(event.buf)
        end
      end
    end),
  })
  api.nvim_create_autocmd('LspAttach', {
    group = group,
    callback = vim.schedule_wrap(function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.attached_buffers[event.buf] then
        require('nerve.ide.servers').on_attach(event.buf)
        require('nerve.ide.typing').attach(client, event.buf)
      end
    end),
  })
  api.nvim_create_autocmd({ 'LspAttach', 'LspDetach' }, {
    group = group,
    callback = function()
      api.nvim__redraw({ statusline = true, flush = false })
    end,
  })
  api.nvim_create_autocmd('BufWinEnter', {
    group = group,
    callback = vim.schedule_wrap(function(event)
      if M.is_on('reload') then
        require('nerve.ide.reload').watch(event.buf)
      end
    end),
  })
  api.nvim_create_autocmd('LspProgress', {
    group = group,
    callback = function(event)
      require('nerve.ide.status').on_progress(event.data.client_id, event.data.params)
    end,
  })
end

return M
