-- vim.diagnostic: setting, configuring and showing diagnostics.

local api = vim.api
local display = require('vim.diagnostic._display')
local navigation = require('vim.diagnostic._navigation')
local store = require('vim.diagnostic._store')

---@class vim.Diagnostic
---@field bufnr? integer
---@field namespace? integer
---@field lnum integer Zero-based, like the columns.
---@field col integer
---@field end_lnum? integer
---@field end_col? integer
---@field severity? integer
---@field message string
---@field source? string
---@field code? string|integer
---@field user_data? any

--- A handler's entry is a boolean, a table of its options, or a function of namespace and buffer that gives either.
---@class vim.diagnostic.Opts
---@field underline? boolean|table|function
---@field signs? boolean|table|function
---@field virtual_text? boolean|table|function
---@field virtual_lines? boolean|table|function
---@field float? boolean|table|function
---@field update_in_insert? boolean
---@field severity_sort? boolean|{ reverse?: boolean }
---@field jump? { float?: boolean|table, wrap?: boolean, severity?: any }

local M = {
  severity = store.severity,
  get_namespace = store.namespace,
  get_next = navigation.get_next,
  get_prev = navigation.get_prev,
  jump = navigation.jump,
  open_float = navigation.open_float,
  toqflist = navigation.toqflist,
  fromqflist = navigation.fromqflist,
  setqflist = navigation.setqflist,
  setloclist = navigation.setloclist,
}

---@type table<string, { show?: function, hide?: function }>
M.handlers = setmetatable(display.handlers(), {
  __newindex = function(handlers, name, handler)
    vim.validate('handler', handler, 'table')
    rawset(handlers, name, handler)
    store.options[name] = vim.F.if_nil(store.options[name], true)
  end,
})

--- By buffer: true if all of its diagnostics are disabled, or the set of disabled namespaces. Key 0 is for all buffers.
---@type table<integer, true|table<integer, true>>
local disabled = {}

--- By buffer and namespace, what to show when Insert mode ends.
---@type table<integer, table<integer, function>>
local postponed = {}

---@param bufnr integer?
---@return integer?
local function resolve(bufnr)
  return bufnr == 0 and api.nvim_get_current_buf() or bufnr
end

--- Whether diagnostics are shown.
---@param filter? { bufnr?: integer, ns_id?: integer }
---@return boolean
function M.is_enabled(filter)
  filter = filter or {}
  if filter.ns_id and store.namespace(filter.ns_id).disabled then
    return false
  elseif not filter.bufnr then
    -- Without a buffer it asks whether they are enabled in every buffer.
    return vim.iter(pairs(disabled)):all(function(_, state)
      return not state or type(state) == 'table' and not next(state)
    end)
  end
  local state = disabled[resolve(filter.bufnr)]
  if state == nil then
    state = disabled[0]
  end
  return not state or type(state) == 'table' and not state[filter.ns_id]
end

--- Turns the display of diagnostics on or off.
---@param enable? boolean True when absent.
---@param filter? { bufnr?: integer, ns_id?: integer }
function M.enable(enable, filter)
  if type(enable) == 'number' or type(filter) == 'number' then
    -- The older form takes a buffer and a namespace.
    enable, filter = true, { bufnr = enable, ns_id = filter }
  end
  vim.validate('enable', enable, 'boolean', true)
  vim.validate('filter', filter, 'table', true)
  local bufnr, namespace, off = resolve(filter and filter.bufnr), filter and filter.ns_id, enable == false
  if bufnr and namespace then
    disabled[bufnr] = type(disabled[bufnr]) == 'table' and disabled[bufnr] or {}
    disabled[bufnr][namespace] = off or nil
  elseif namespace then
    store.namespace(namespace).disabled = off
  elseif bufnr then
    disabled[bufnr] = off
  else
    disabled = { [0] = off }
  end
  M[off and 'hide' or 'show'](namespace, bufnr)
end

--- Sets options, for one namespace or for all. Without `opts` it returns them.
---@param opts? vim.diagnostic.Opts
---@param namespace? integer
---@return vim.diagnostic.Opts?
function M.config(opts, namespace)
  vim.validate('opts', opts, 'table', true)
  vim.validate('namespace', namespace, 'number', true)
  local options = namespace and store.namespace(namespace).opts or store.options
  if not opts then
    return vim.deepcopy(options)
  end
  for name, value in pairs(opts) do
    options[name], store.configured[name] = value, not namespace or store.configured[name]
  end
  if store.has_default_lines and not namespace and (opts.virtual_text or opts.virtual_lines ~= nil) then
    options.virtual_lines, store.has_default_lines = opts.virtual_lines or false, false
  end
  M.show(namespace)
end

--- Takes diagnostics off the screen, and keeps them.
---@param namespace? integer All when absent.
---@param bufnr? integer All when absent.
function M.hide(namespace, bufnr)
  vim.validate('namespace', namespace, 'number', true)
  vim.validate('bufnr', bufnr, 'number', true)
  for _, place in ipairs(store.places(resolve(bufnr), namespace)) do
    for _, handler in pairs(M.handlers) do
      if handler.hide then
        handler.hide(place.namespace, place.bufnr)
      end
    end
  end
end

---@param bufnr integer
---@param namespace integer
---@param show function
local function postpone(bufnr, namespace, show)
  if not postponed[bufnr] then
    postponed[bufnr] = {}
    -- CTRL-C ends Insert mode without InsertLeave.
    local events = { 'InsertLeave', 'CursorHoldI', 'BufRead', store.has_default_lines and 'CursorMoved' or nil }
    api.nvim_create_autocmd(events, {
      group = api.nvim_create_augroup('nerve.diagnostic.postponed.' .. bufnr, {}),
      buffer = bufnr,
      callback = function(event)
        local waiting = postponed[bufnr]
        postponed[bufnr] = nil
        api.nvim_del_augroup_by_id(event.group)
        vim.tbl_map(function(each)
          each()
        end, waiting)
      end,
    })
  end
  postponed[bufnr][namespace] = show
end

---@param namespace integer
---@param bufnr integer
---@param given? vim.diagnostic.Batch What is stored when absent.
---@param opts? vim.diagnostic.Opts
---@param at_once? boolean
local function show_one(namespace, bufnr, given, opts, at_once)
  if not api.nvim_buf_is_valid(bufnr) or not M.is_enabled({ bufnr = bufnr, ns_id = namespace }) then
    return
  end
  local batch, resolved = given or store.batch(bufnr, namespace), store.resolve_options(opts, namespace, bufnr)
  local is_empty = not batch or batch.set:count() == 0
  local is_typing = not at_once and not resolved.update_in_insert and api.nvim_get_mode().mode:find('^i')
  -- The virtual lines of the IDE defaults stay while the user types, since the text would jump if they went.
  local stays = is_typing and store.has_default_lines
  if not stays then
    M.hide(namespace, bufnr)
  end
  if stays or not is_empty and (is_typing or not api.nvim_buf_is_loaded(bufnr)) then
    return postpone(bufnr, namespace, function()
      show_one(namespace, bufnr, given, opts, true)
    end)
  elseif is_empty then
    return
  end
  for name, handler in vim.spairs(M.handlers) do
    if handler.show and resolved[name] and not display.show_natively(handler, namespace, bufnr, batch, resolved) then
      local list = store.filter(store.clamped(batch:list(), bufnr), { severity = resolved[name].severity })
      handler.show(namespace, bufnr, store.sorted(list, resolved.severity_sort, true), resolved)
    end
  end
end

--- Draws diagnostics with every enabled handler.
---@param namespace? integer All when absent.
---@param bufnr? integer All when absent.
---@param diagnostics? vim.Diagnostic[] Shown instead of the stored ones.
---@param opts? vim.diagnostic.Opts
function M.show(namespace, bufnr, diagnostics, opts)
  vim.validate('namespace', namespace, 'number', true)
  vim.validate('bufnr', bufnr, 'number', true)
  vim.validate('diagnostics', diagnostics, vim.islist, true, 'a list of diagnostics')
  assert(not diagnostics or namespace and bufnr, 'Cannot show diagnostics without a buffer and namespace')
  for _, place in ipairs(store.places(resolve(bufnr), namespace)) do
    local given = diagnostics and store.batch_of(diagnostics, place.bufnr, namespace)
    show_one(place.namespace, place.bufnr, given, opts)
  end
end

--- Tables are made only if somebody listens.
---@param bufnr integer
---@param batch? vim.diagnostic.Batch
local function announce(bufnr, batch)
  if api.nvim_buf_is_valid(bufnr) and vim.fn.exists('#DiagnosticChanged') == 1 then
    local data = { diagnostics = batch and batch:list() or {} }
    api.nvim_exec_autocmds('DiagnosticChanged', { buffer = bufnr, modeline = false, data = data })
  end
  if api.nvim_buf_is_loaded(bufnr) then
    api.nvim__redraw({ buf = bufnr, statusline = true, flush = false })
  end
end

---@param namespace integer
---@param bufnr integer
---@param content userdata|vim.Diagnostic[] A native set, or a list.
---@param opts? vim.diagnostic.Opts
function M._set(namespace, bufnr, content, opts)
  local batch = store.batch_of(content, bufnr, namespace)
  if type(content) == 'userdata' and M.set ~= M._own_set then
    -- A plugin has wrapped `set()` to filter what servers report.
    return M.set(namespace, bufnr, batch:list(), opts)
  end
  store.put(bufnr, namespace, batch)
  M.show(namespace, bufnr, nil, opts)
  announce(bufnr, batch)
end

--- Replaces the diagnostics of a namespace in a buffer, and shows them.
---@param namespace integer
---@param bufnr integer
---@param diagnostics vim.Diagnostic[]
---@param opts? vim.diagnostic.Opts
function M.set(namespace, bufnr, diagnostics, opts)
  if type(namespace) ~= 'number' or type(bufnr) ~= 'number' then
    error('namespace and bufnr: expected numbers', 2)
  elseif not vim.islist(diagnostics) then
    error('diagnostics: expected a list', 2)
  elseif opts ~= nil and type(opts) ~= 'table' then
    error('opts: expected a table', 2)
  end
  M._set(namespace, resolve(bufnr), diagnostics, opts)
end
M._own_set = M.set

--- Removes diagnostics.
---@param namespace? integer All when absent.
---@param bufnr? integer All when absent.
function M.reset(namespace, bufnr)
  vim.validate('namespace', namespace, 'number', true)
  vim.validate('bufnr', bufnr, 'number', true)
  local touched = bufnr and { [resolve(bufnr)] = true } or {}
  for _, place in ipairs(store.places(resolve(bufnr), namespace)) do
    store.put(place.bufnr, place.namespace, nil)
    M.hide(place.namespace, place.bufnr)
    touched[place.bufnr] = true
  end
  for each in vim.spairs(touched) do
    announce(each)
  end
end

---@class vim.diagnostic.GetOpts
---@field namespace? integer|integer[]
---@field lnum? integer
---@field severity? integer|integer[]|{ min?: integer, max?: integer }

--- Copies of the diagnostics that pass a filter.
---@param bufnr? integer All when absent.
---@param opts? vim.diagnostic.GetOpts
---@return vim.Diagnostic[]
function M.get(bufnr, opts)
  vim.validate('bufnr', bufnr, 'number', true)
  vim.validate('opts', opts, 'table', true)
  return vim.deepcopy(store.get(resolve(bufnr), opts or {}), true)
end

--- How many diagnostics there are of each severity that occurs.
---@param bufnr? integer All when absent.
---@param opts? vim.diagnostic.GetOpts
---@return table<integer, integer>
function M.count(bufnr, opts)
  vim.validate('bufnr', bufnr, 'number', true)
  vim.validate('opts', opts, 'table', true)
  return store.count(resolve(bufnr), opts or {})
end

--- Every namespace that diagnostics have used, by id.
---@return table<integer, { name: string, opts: table, user_data: table, disabled?: boolean }>
function M.get_namespaces()
  return vim.deepcopy(store.namespaces)
end

--- Reads a diagnostic from a line of a tool's output, whose positions count from one.
---@param text string
---@param pattern string A Lua pattern.
---@param groups string[] The field for each of its captures.
---@param severity_map? table<string, integer>
---@param defaults? table
---@return vim.Diagnostic?
function M.match(text, pattern, groups, severity_map, defaults)
  vim.validate('str', text, 'string')
  vim.validate('pat', pattern, 'string')
  vim.validate('groups', groups, 'table')
  local captures, found = { text:match(pattern) }, {}
  for index, capture in ipairs(captures) do
    local field = groups[index] or index
    if field == 'severity' then
      found.severity = (severity_map or M.severity)[capture]
    elseif field == 'lnum' or field == 'end_lnum' or field == 'col' or field == 'end_col' then
      found[field] = tonumber(capture) and tonumber(capture) - 1
    elseif groups[index] then
      found[field] = capture
    end
  end
  if captures[1] then
    found = vim.tbl_extend('keep', found, defaults or {}, { severity = M.severity.ERROR, col = 0 })
    return vim.tbl_extend('keep', found, { end_lnum = found.lnum, end_col = found.col })
  end
end

for name, direction in pairs({ next = 1, prev = -1 }) do
  ---@deprecated Use `jump()`.
  M['goto_' .. name] = function(opts)
    opts = vim.tbl_extend('keep', opts or {}, { float = true, count = direction })
    M.jump(vim.tbl_extend('keep', opts, { pos = opts.cursor_position, winid = opts.win_id }))
  end
  ---@deprecated Use `get_next()` or `get_prev()`.
  M['get_' .. name .. '_pos'] = function(opts)
    local found = M['get_' .. name](opts)
    return found ~= nil and { found.lnum, found.col }
  end
end

---@deprecated Use `enable(false)`.
function M.disable(bufnr, namespace)
  M.enable(false, { bufnr = bufnr, ns_id = namespace })
end

---@deprecated Use `is_enabled()`.
function M.is_disabled(bufnr, namespace)
  return not M.is_enabled({ bufnr = bufnr or 0, ns_id = namespace })
end

return M
