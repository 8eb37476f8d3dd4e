-- Menus: a tree of named items with keys for each mode. `:popup` shows one, and `:emenu` runs an item.
local M = {}
local api, fn = vim.api, vim.fn

---@class vim._menu.Item
---@field label string As it was written, with `&` before its shortcut and a hint after a tab.
---@field name string
---@field priority integer
---@field children vim._menu.Item[]
---@field mappings table<string, { rhs: string, noremap: integer, silent: integer, enabled: integer, sid: integer }>
---@field tooltip? string

---@type vim._menu.Item
local root = { label = '', name = '', priority = 0, children = {}, mappings = {} }

--- The modes that each command prefix stands for; `t` is Terminal mode.
local MODES = { [''] = 'nxso', a = 'nxsoic', v = 'xs', ['!'] = 'ic', tl = 't' }

--- What `:amenu` puts around the keys outside Normal mode.
local WRAPPERS = { x = '<C-C>%s<C-\\><C-G>', i = '<C-\\><C-O>%s' }
WRAPPERS.s, WRAPPERS.o, WRAPPERS.c = WRAPPERS.x, WRAPPERS.x, WRAPPERS.x

---@param label string
---@return string
local function name_of(label)
  return (label:match('^[^\t]*'):gsub('&(.)', '%1'))
end

--- The labels of a path, and the text after it.
---@param text string
---@return string[]
---@return string
local function split_path(text)
  local length = #text:gsub('\\.', '__'):match('^%S*')
  local labels = vim.split(text:sub(1, length):gsub('\\%.', '\1'), '.', { plain = true, trimempty = true })
  for index, label in ipairs(labels) do
    labels[index] = label:gsub('\1', '.'):gsub('\\(.)', '%1'):gsub('<[Tt][Aa][Bb]>', '\t')
  end
  return labels, text:match('^%s*(.*)', length + 1)
end

--- The item at a path. With `priorities`, what is missing is made.
---@param labels string[]
---@param priorities? string[]
---@return vim._menu.Item?
local function find(labels, priorities)
  local item = root
  for depth, label in ipairs(labels) do
    local siblings = item.children
    item = vim.iter(siblings):find(function(child)
      return child.name == name_of(label)
    end)
    if not item and priorities then
      item = { label = label, name = name_of(label), children = {}, mappings = {} }
      item.priority = tonumber(priorities[depth] or '') or 500
      local at = #siblings + 1
      while at > 1 and siblings[at - 1].priority > item.priority do
        at = at - 1
      end
      table.insert(siblings, at, item)
    elseif not item then
      return nil
    end
  end
  return item
end

--- Calls `visit` for an item and all below it, and drops those that are left empty.
---@param item vim._menu.Item
---@param visit fun(item: vim._menu.Item, depth: integer)
---@param depth? integer
local function walk(item, visit, depth)
  visit(item, depth or 0)
  for _, child in ipairs(item.children) do
    walk(child, visit, (depth or 0) + 1)
  end
  item.children = vim.tbl_filter(function(child)
    return next(child.mappings) ~= nil or #child.children > 0
  end, item.children)
end

---@param item vim._menu.Item
---@param modes string
local function list(item, modes)
  local lines = { '--- Menus ---' }
  walk(item, function(each, depth)
    local indent = ('  '):rep(item == root and depth - 1 or depth)
    lines[#lines + 1] = each ~= root and ('%s%d %s'):format(indent, each.priority, each.label) or nil
    for mode in modes:gmatch('.') do
      local it = each.mappings[mode]
      local flags = it and (' *'):sub(it.noremap + 1, it.noremap + 1) .. (' s'):sub(it.silent + 1, it.silent + 1)
      lines[#lines + 1] = it and ('%s    %s%s  %s'):format(indent, mode:gsub('x', 'v'), flags, it.rhs)
    end
  end)
  api.nvim_echo({ { table.concat(lines, '\n') } }, false, {})
end

--- Any of the commands that define, list, enable or remove menus.
---@param name string
---@param bang boolean
---@param argument string
---@return string? problem
function M.command(name, bang, argument)
  local prefix = name:gsub('menu$', ''):gsub('un$', ''):gsub('nore$', '')
  local modes, flags = MODES[bang and prefix == '' and '!' or prefix] or prefix, {}
  while argument:find('^<%l+>') or argument:find('^icon=') do
    flags[argument:match('%l+')], argument = 1, argument:gsub('^<%l+>%s*', ''):gsub('^icon=%S*%s*', '')
  end
  local priorities, switch = argument:match('^([%d.]+)%s') or '', argument:match('^(%l+able)%s')
  local labels, rhs = split_path(argument:gsub('^[%d.]+%s+', ''):gsub('^%l+able%s+', ''))
  local is_defining = rhs ~= '' and prefix ~= 't'
  local item = labels[1] == '*' and root or find(labels, is_defining and vim.split(priorities, '%.') or nil)
  if not item then
    return ('E329: No menu "%s"'):format(labels[#labels])
  elseif prefix == 't' then
    item.tooltip = rhs ~= '' and rhs or nil
  elseif is_defining and #item.children > 0 then
    return 'E330: Menu path must not lead to a sub-menu'
  elseif is_defining then
    for mode in modes:gmatch('.') do
      local keys = prefix == 'a' and not rhs:lower():find('^<cmd>') and (WRAPPERS[mode] or '%s'):format(rhs) or rhs
      local noremap = name:find('nore') and 1 or 0
      item.mappings[mode] = { rhs = keys, noremap = noremap, silent = flags.silent or 0, enabled = 1, sid = noremap }
    end
  elseif switch or name:find('unmenu') then
    walk(item, function(each)
      for mode in modes:gmatch('.') do
        if switch and each.mappings[mode] then
          each.mappings[mode].enabled = switch == 'enable' and 1 or 0
        end
        each.mappings[mode] = switch and each.mappings[mode] or nil
      end
    end)
    walk(root, function() end)
  else
    list(item, modes)
  end
end

---@return string
local function current_mode()
  return fn.mode(1):find('^no') and 'o' or fn.mode():gsub('[vV\22]', 'x'):gsub('[S\19]', 's'):gsub('R', 'i'):sub(1, 1)
end

---@param item vim._menu.Item
---@param mode string
---@return string? problem
local function run(item, mode)
  local mapping = item.mappings[mode]
  if not mapping or mapping.enabled == 0 then
    return 'E335: Menu not defined for this mode'
  end
  api.nvim_feedkeys(vim.keycode(mapping.rhs), mapping.noremap == 1 and 'ni' or 'mi', false)
end

--- `:emenu [mode] path`
---@param argument string
---@return string? problem
function M.execute(argument)
  local mode, path = argument:match('^(%l)%s+(.*)')
  local item = find((split_path(path or argument)))
  if not item then
    return 'E334: Menu not found: ' .. (path or argument)
  end
  return run(item, mode and mode:gsub('v', 'x') or current_mode())
end

--- `:popup path`: lets the user choose an item from a menu.
---@param path string
---@param at_pointer boolean
---@return string? problem
function M.popup(path, at_pointer)
  local mode = current_mode()
  api.nvim_exec_autocmds('MenuPopup', { pattern = (mode:gsub('[xs]', 'v')), modeline = false })
  local item = find((split_path(path)))
  if not item then
    return 'E337: Menu not found - check menu names'
  end
  local choices = vim.tbl_filter(function(child)
    return child.mappings[mode] and child.mappings[mode].enabled == 1
  end, item.children)
  if #choices == 0 then
    return 'E328: Menu only exists in another mode'
  end
  local labels = vim.tbl_map(function(choice)
    return (choice.name:gsub('^%-.*%-$', ''))
  end, choices)
  local index = api.nvim__choose(labels, at_pointer)
  return index and run(choices[index + 1], mode) or nil
end

--- `menu_get()`
---@param path string
---@param modes? string
---@return table[]
function M.get(path, modes)
  modes = MODES[modes or 'a'] or modes
  local function describe(item)
    local entry = { name = item.name, priority = item.priority, hidden = item.name:find('^%]') and 1 or 0 }
    entry.shortcut, entry.actext, entry.tooltip = item.label:match('&([^&])'), item.label:match('\t(.*)'), item.tooltip
    entry.submenus = item.children[1] and vim.iter(item.children):map(describe):totable()
    for mode in modes:gmatch('.') do
      if item.mappings[mode] then
        entry.mappings = vim.tbl_extend('force', entry.mappings or {}, { [mode:gsub('x', 'v')] = item.mappings[mode] })
      end
    end
    return (entry.mappings or entry.submenus and entry.submenus[1]) and entry or nil
  end
  local item = find((split_path(path)))
  return vim.iter(item == root and root.children or { item }):map(describe):totable()
end

--- `menu_info()`
---@param path string
---@param mode? string
---@return table
function M.info(path, mode)
  local item, used = find((split_path(path))), {}
  if not item then
    return vim.empty_dict()
  end
  walk(item, function(each)
    used = vim.tbl_extend('keep', used, each.mappings)
  end)
  local modes = ('nxsoict'):gsub('.', function(letter)
    return not used[letter] and ''
  end)
  local info = { name = item.label, display = item.name, priority = item.priority, accel = item.label:match('\t(.*)') }
  info.modes = ({ nxsoic = 'a', nxso = ' ', xs = 'v', ic = '!', t = 'tl' })[modes] or modes
  info.shortcut = item.label:match('&([^&])') or ''
  local mapping = item.mappings[(MODES[mode or ''] or mode):sub(1, 1)]
  if mapping then
    info.rhs, info.enabled, info.script = mapping.rhs, mapping.enabled == 1, false
    info.noremenu, info.silent = mapping.noremap == 1, mapping.silent == 1
  elseif item.children[1] then
    info.submenus = vim.tbl_map(function(child)
      return child.name
    end, item.children)
  end
  return item == root and { submenus = info.submenus or {} } or info
end

for _, definition in ipairs({
  'anoremenu PopUp.Inspect <Cmd>Inspect<CR>',
  'anoremenu PopUp.Go\\ to\\ definition <Cmd>lua vim.lsp.buf.definition()<CR>',
  'anoremenu PopUp.Show\\ Diagnostics <Cmd>lua vim.diagnostic.open_float()<CR>',
  'anoremenu PopUp.-1- <Nop>',
  'vnoremenu PopUp.Cut "+x',
  'vnoremenu PopUp.Copy "+y',
  'anoremenu PopUp.Paste "+gP',
  'vnoremenu PopUp.Delete "_x',
  'nnoremenu PopUp.Select\\ All ggVG',
  'anoremenu PopUp.-2- <Nop>',
  'anoremenu PopUp.How-to\\ disable\\ mouse <Cmd>help mouse<CR>',
}) do
  M.command(definition:match('%S+'), false, definition:match(' (.*)'))
end

api.nvim_create_autocmd('MenuPopup', {
  group = api.nvim_create_augroup('nvim.popupmenu', {}),
  desc = 'Offer only the items that apply at the cursor',
  callback = function()
    for name, applies in pairs({
      ['Go\\ to\\ definition'] = #vim.lsp.get_clients({ bufnr = 0 }) > 0,
      ['Show\\ Diagnostics'] = #vim.diagnostic.get(0, { lnum = fn.line('.') - 1 }) > 0,
    }) do
      M.command('amenu', false, (applies and 'enable' or 'disable') .. ' PopUp.' .. name)
    end
  end,
})

return M
