-- Health reports: the functions that a check calls, and `:checkhealth`, which runs the checks.
local M = {}
local api = vim.api

--- The lines of the report being written.
---@type string[]
local report = {}

---@param text string
---@param indent string
local function add(text, indent)
  for index, line in ipairs(vim.split(text, '\n', { plain = true })) do
    report[#report + 1] = index > 1 and indent .. line or line
  end
end

---@param label string
---@return fun(message: string, ...: string|string[])
local function reporter(label)
  return function(message, ...)
    add('- ' .. label .. message, '  ')
    local advice = type(...) == 'table' and ... or { ... }
    if #advice > 0 then
      add('  - ADVICE:', '')
      for _, line in ipairs(advice) do
        add('    - ' .. line, '      ')
      end
    end
  end
end

--- Starts a section.
---@param title string
function M.start(title)
  add('\n' .. title .. ' ~', '')
end

local warn, fail = reporter('⚠️ WARNING '), reporter('❌ ERROR ')

--- Reports a fact.
---@param message string
function M.info(message)
  add('- ' .. message, '  ')
end

--- Reports that something works.
---@param message string
function M.ok(message)
  add('- ✅ OK ' .. message, '  ')
end

--- Reports a possible fault, and how to mend it.
---@param message string
---@param advice? string|string[]
function M.warn(message, advice, ...)
  warn(message, advice, ...)
end

--- Reports a fault, and how to mend it.
---@param message string
---@param advice? string|string[]
function M.error(message, advice, ...)
  fail(message, advice, ...)
end

--- The names of the modules that have a `health` submodule.
---@return string[]
function M._complete()
  local names = {}
  for _, pattern in ipairs({ 'lua/**/health.lua', 'lua/**/health/init.lua' }) do
    for _, path in ipairs(api.nvim_get_runtime_file(pattern, true)) do
      names[path:gsub('/init%.lua$', '.lua'):match('.*/lua/(.*)/health%.lua$') or 'vim'] = true
    end
  end
  names.vim = nil
  local list = vim.tbl_map(function(name)
    return (name:gsub('/', '.'))
  end, vim.tbl_keys(names))
  table.sort(list)
  return list
end

--- Runs the checks that match the words of `patterns`, or all, and shows the report.
---@param modifiers string
---@param patterns string
function M._check(modifiers, patterns)
  report = {}
  local known = M._complete()
  for pattern in (patterns == '' and '*' or patterns):gmatch('%S+') do
    local wanted = '^' .. vim.pesc(pattern):gsub('%%%*', '.*') .. '$'
    local names = vim.tbl_filter(function(name)
      return name:find(wanted) or name:gsub('^vim%.', ''):find(wanted)
    end, known)
    for _, name in ipairs(#names > 0 and names or { pattern }) do
      add(('\n%s\n%s:'):format(('='):rep(78), name), '')
      local ok, problem = pcall(function()
        require(name .. '.health').check()
      end)
      if not ok then
        M.error(#names == 0 and ('No healthcheck found for "%s" plugin.'):format(name) or tostring(problem))
      end
    end
  end
  if vim.fn.bufexists('health://') == 1 then
    vim.cmd('bwipeout! health://')
  end
  local buffer = api.nvim_create_buf(true, true)
  api.nvim_buf_set_lines(buffer, 0, -1, true, report)
  api.nvim_buf_set_name(buffer, 'health://')
  vim.cmd((modifiers == '' and 'tab' or modifiers) .. ' sbuffer ' .. buffer)
  vim.bo.modifiable, vim.bo.filetype = false, 'checkhealth'
  vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = buffer, nowait = true })
end

return M
