-- The default mappings and autocommands. What they do loads on first use.

-- These loops run once, at start-up, and take less time than compiling them would.
jit.off(true, true)

local api = vim.api

---@param modes string One letter for each mode.
---@param lhs string
---@param rhs string|function
---@param description string
---@param opts? table
local function map(modes, lhs, rhs, description, opts)
  opts = opts or {}
  opts.desc, opts.noremap = description, true
  if type(rhs) == 'function' then
    opts.callback, opts.replace_keycodes, rhs = rhs, opts.expr, ''
  end
  for index = 1, #modes do
    api.nvim_set_keymap(modes:sub(index, index), lhs, rhs, opts)
  end
end

--- A function that calls `name` of `module` with these arguments.
---@param module string
---@param name string
---@return function
local function lazily(module, name, first, second)
  return function()
    return require(module)[name](first, second)
  end
end

map('n', 'Y', 'y$', ':help Y-default')
map('n', '&', ':&&<CR>', ':help &-default')
map('n', '<C-L>', '<Cmd>nohlsearch|diffupdate|normal! <C-L><CR>', ':help CTRL-L-default')
map('i', '<C-U>', '<C-G>u<C-U>', ':help i_CTRL-U-default')
map('i', '<C-W>', '<C-G>u<C-W>', ':help i_CTRL-W-default')
map('x', '*', lazily('vim._mappings', 'search_selection', '/'), ':help v_star-default', { expr = true })
map('x', '#', lazily('vim._mappings', 'search_selection', '?'), ':help v_#-default', { expr = true })
for key, register in pairs({ Q = 'reg_recorded', ['@'] = 'getcharstr' }) do
  local function on_each_line()
    return vim.fn.mode() == 'V' and ':normal! @' .. vim.fn[register]() .. '<CR>' or key
  end
  map('x', key, on_each_line, ':help v_' .. key .. '-default', { expr = true, silent = true })
end

map('nx', 'gx', lazily('vim._mappings', 'open'), 'Open the path or URI under cursor with the system handler')
map('nx', 'gc', lazily('vim._comment', 'operator'), 'Toggle comment', { expr = true })
map('o', 'gc', lazily('vim._comment', 'textobject'), 'Comment textobject')
map('n', 'gcc', function()
  return require('vim._comment').operator() .. '_'
end, 'Toggle comment line', { expr = true })

map('n', '[ ', lazily('vim._mappings', 'repeatable', 'blank_above'), 'Add empty line above cursor', { expr = true })
map('n', '] ', lazily('vim._mappings', 'repeatable', 'blank_below'), 'Add empty line below cursor', { expr = true })

-- A key, the commands for `[` and `]`, and the command for both when there is a count.
local pairs_of_commands = [[
  q cprevious cnext; Q crewind clast; <C-Q> cpfile cnfile; l lprevious lnext; L lrewind llast; <C-L> lpfile lnfile;
  a previous next; A rewind last argument; t tprevious tnext; T trewind tlast; <C-T> ptprevious ptnext;
  b bprevious bnext; B brewind blast buffer;
]]
for key, back, forward, counted in pairs_of_commands:gmatch('(%S+) (%l+) (%l+) ?(%l*);') do
  counted = counted ~= '' and counted or nil
  map('n', '[' .. key, lazily('vim._mappings', 'go', back, counted), ':' .. back)
  map('n', ']' .. key, lazily('vim._mappings', 'go', forward, counted), ':' .. forward)
end

api.nvim_create_user_command('Open', function(command)
  assert(vim.ui.open(command.args))
end, { nargs = 1, complete = 'file', desc = 'Open a path or URL with the system handler' })

api.nvim_create_user_command('Man', function(command)
  require('vim._man').open(command)
end, { nargs = '*', count = 0, bar = true, desc = 'Show a manual page' })

api.nvim_create_autocmd('BufReadCmd', {
  group = api.nvim_create_augroup('nvim.man', {}),
  pattern = 'man://*',
  nested = true,
  callback = lazily('vim._man', 'read'),
})

api.nvim_create_autocmd('BufReadCmd', {
  group = api.nvim_create_augroup('nvim.terminal', {}),
  pattern = 'term://*',
  nested = true,
  desc = 'Run the command in the name term://FOLDER//PID:COMMAND',
  callback = function(event)
    local folder, rest = event.match:match('^term://(.-)//(.*)')
    local command = (rest or event.match:sub(8)):gsub('^%d+:', '')
    if not vim.b.term_title then
      vim.fn.jobstart(command, { term = true, cwd = folder and vim.fs.normalize(folder) })
    end
  end,
})

-- Configurations that replace the context menu clear this group.
api.nvim_create_augroup('nvim.popupmenu', {})
