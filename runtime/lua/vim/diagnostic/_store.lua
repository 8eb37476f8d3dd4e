-- The diagnostics of each buffer and namespace, and the options. Diagnostics are held natively.

local api = vim.api
local native = require('nerve.diagnostic')

local M = {}

M.severity = { 'ERROR', 'WARN', 'INFO', 'HINT', ERROR = 1, WARN = 2, INFO = 3, HINT = 4, E = 1, W = 2, I = 3, N = 4 }

---@type vim.diagnostic.Opts
M.options = {
  float = true,
  jump = { float = false, wrap = true },
  severity_sort = false,
  signs = true,
  underline = true,
  update_in_insert = false,
  virtual_lines = false,
  virtual_text = false,
}

--- The global options that a script has set.
---@type table<string, true>
M.configured = {}

---@type table<integer, { name: string, opts: table, user_data: table, disabled?: boolean }>
M.namespaces = {}

-- The IDE defaults give their options here, so that this module need not load at start-up.
local ide = package.loaded['nerve.ide']
if ide then
  ide.diagnostic_defaults(M)
end

--- The diagnostics of one namespace in one buffer.
---@class vim.diagnostic.Batch
---@field set userdata
---@field bufnr integer
---@field namespace integer
---@field tables? vim.Diagnostic[] Made when first asked for.
local Batch = {}
Batch.__index = Batch

---@return vim.Diagnostic[]
function Batch:list()
  self.tables = self.tables or self.set:list(self.bufnr, self.namespace)
  return self.tables
end

---@type table<integer, table<integer, vim.diagnostic.Batch>>
local batches = {}

--- The name, options and data of a namespace.
---@param namespace integer
---@return { name: string, opts: table, user_data: table, disabled?: boolean }
function M.namespace(namespace)
  vim.validate('namespace', namespace, 'number')
  for name, id in pairs(M.namespaces[namespace] and {} or api.nvim_get_namespaces()) do
    if id == namespace then
      M.namespaces[namespace] = { name = name, opts = {}, user_data = {} }
    end
  end
  return assert(M.namespaces[namespace], 'namespace does not exist or is anonymous')
end

---@param severity integer|string|nil
---@return integer?
function M.severity_number(severity)
  return type(severity) == 'string' and assert(M.severity[severity:upper()], 'Invalid severity: ' .. severity)
    or severity
end

--- The severities that pass a filter, as a set.
---@param filter? integer|string|table
---@return table<integer, true>
function M.severities(filter)
  local passing = {}
  if type(filter) ~= 'table' then
    filter = { min = filter, max = filter }
  end
  for _, severity in ipairs(filter) do
    passing[M.severity_number(severity)] = true
  end
  for severity = M.severity_number(filter.max) or 1, not filter[1] and (M.severity_number(filter.min) or 4) or 0 do
    passing[severity] = true
  end
  return passing
end

--- Takes a native set, or a list whose missing fields it fills in.
---@param content userdata|vim.Diagnostic[]
---@param bufnr integer
---@param namespace integer
---@return vim.diagnostic.Batch
function M.batch_of(content, bufnr, namespace)
  if type(content) == 'userdata' then
    return setmetatable({ set = content, bufnr = bufnr, namespace = namespace }, Batch)
  end
  for _, diagnostic in ipairs(content) do
    assert(diagnostic.lnum, 'Diagnostic line number is required')
    assert(diagnostic.col, 'Diagnostic column is required')
    diagnostic.severity = M.severity_number(diagnostic.severity) or M.severity.ERROR
    diagnostic.end_lnum, diagnostic.end_col =
      diagnostic.end_lnum or diagnostic.lnum, diagnostic.end_col or diagnostic.col
    diagnostic.bufnr, diagnostic.namespace = bufnr, namespace
  end
  return setmetatable(
    { set = native.from_list(content), bufnr = bufnr, namespace = namespace, tables = content },
    Batch
  )
end

---@param bufnr integer
---@param namespace integer
---@return vim.diagnostic.Batch?
function M.batch(bufnr, namespace)
  return batches[bufnr] and batches[bufnr][namespace]
end

---@param bufnr integer
---@param namespace integer
---@param batch vim.diagnostic.Batch?
function M.put(bufnr, namespace, batch)
  if batch and not batches[bufnr] then
    api.nvim_create_autocmd('BufWipeout', {
      buffer = bufnr,
      callback = function()
        batches[bufnr] = nil
      end,
    })
    batches[bufnr] = {}
  end
  if batches[bufnr] then
    batches[bufnr][namespace] = batch and batch.set:count() > 0 and batch or nil
  end
end

--- The pairs of buffer and namespace that the arguments select, in order. An absent one selects all in use.
---@param bufnr? integer
---@param namespace? integer|integer[]
---@return { bufnr: integer, namespace: integer }[]
function M.places(bufnr, namespace)
  local places = {}
  for buffer in vim.spairs(bufnr and { [bufnr] = true } or batches) do
    local namespaces = type(namespace) == 'table' and namespace or namespace and { namespace }
    if not namespaces then
      namespaces = vim.tbl_keys(batches[buffer] or {})
      table.sort(namespaces)
    end
    for _, each in ipairs(namespaces) do
      places[#places + 1] = (bufnr or M.batch(buffer, each)) and { bufnr = buffer, namespace = each } or nil
    end
  end
  return places
end

---@param list vim.Diagnostic[]
---@param opts vim.diagnostic.GetOpts
---@return vim.Diagnostic[]
function M.filter(list, opts)
  local passing, line = M.severities(opts.severity), opts.lnum
  return vim.tbl_filter(function(diagnostic)
    return passing[diagnostic.severity] and (not line or diagnostic.lnum <= line and line <= diagnostic.end_lnum)
  end, list)
end

--- The stored tables themselves.
---@param bufnr? integer
---@param opts vim.diagnostic.GetOpts
---@return vim.Diagnostic[]
function M.get(bufnr, opts)
  local found = {}
  for _, place in ipairs(M.places(bufnr, opts.namespace)) do
    local batch = M.batch(place.bufnr, place.namespace)
    vim.list_extend(found, batch and M.filter(batch:list(), opts) or {})
  end
  return found
end

---@param bufnr? integer
---@param opts vim.diagnostic.GetOpts
---@return table<integer, integer>
function M.count(bufnr, opts)
  local counts = {}
  for _, place in ipairs(M.places(bufnr, opts.namespace)) do
    local batch = M.batch(place.bufnr, place.namespace)
    for severity in pairs(batch and M.severities(opts.severity) or {}) do
      local count = (counts[severity] or 0) + batch.set:count(severity, opts.lnum)
      counts[severity] = count > 0 and count or nil
    end
  end
  return counts
end

--- `list` with copies in place of the diagnostics that lie outside the buffer, moved into it.
---@param list vim.Diagnostic[]
---@param bufnr integer
---@return vim.Diagnostic[]
function M.clamped(list, bufnr)
  local last = math.max(api.nvim_buf_line_count(bufnr) - 1, 0)
  return vim.tbl_map(function(d)
    if math.min(d.lnum, d.end_lnum, d.col, d.end_col) < 0 or math.max(d.lnum, d.end_lnum) > last then
      d = vim.tbl_extend('force', d, { col = math.max(d.col, 0), end_col = math.max(d.end_col, 0) })
      d.lnum, d.end_lnum = math.max(math.min(d.lnum, last), 0), math.max(math.min(d.end_lnum, last), 0)
    end
    return d
  end, list)
end

--- `list` by severity if `order` asks for that: the worst first, or last for things that are drawn over one another.
---@param list vim.Diagnostic[]
---@param order? boolean|{ reverse?: boolean }
---@param worst_last? boolean
---@return vim.Diagnostic[]
function M.sorted(list, order, worst_last)
  if not order then
    return list
  end
  local result, descends = {}, (type(order) == 'table' and order.reverse or false) ~= (worst_last or false)
  for rank = 1, 4 do
    vim.list_extend(result, M.filter(list, { severity = descends and 5 - rank or rank }))
  end
  return result
end

--- The options in force: `opts` over those of the namespace over the global ones. An enabled entry is always a table.
---@param opts? vim.diagnostic.Opts
---@param namespace? integer
---@param bufnr integer
---@return table
function M.resolve_options(opts, namespace, bufnr)
  local own = namespace and M.namespace(namespace).opts or {}
  local resolved = vim.tbl_extend('keep', opts or {}, own, M.options)
  for name in pairs(M.options) do
    local value = resolved[name]
    if type(value) == 'function' then
      value = value(namespace, bufnr)
    end
    if value == true then
      value = type(own[name]) == 'table' and own[name] or type(M.options[name]) == 'table' and M.options[name] or {}
    end
    resolved[name] = value or false
  end
  return resolved
end

return M
