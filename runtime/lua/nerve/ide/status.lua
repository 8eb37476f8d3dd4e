-- The part of the default status line that shows what servers are doing and how many diagnostics there are.

local M = {}

--- By client, the work that it last reported.
---@type table<integer, string>
local activity = {}

local SEVERITIES = { 'Error', 'Warn', 'Info', 'Hint' }
local MAX_ACTIVITY = 36

---@param client_id integer
---@param params lsp.ProgressParams
function M.on_progress(client_id, params)
  local value, client = params.value, vim.lsp.get_client_by_id(client_id)
  if client and type(value) == 'table' and value.kind then
    local title = value.kind == 'end' and select(2, next(client.progress.pending))
      or value.kind ~= 'end' and value.title
    local percentage = value.kind ~= 'end' and tonumber(value.percentage)
    local text = title
      and vim.fn.strcharpart(title, 0, MAX_ACTIVITY) .. (percentage and (' %d%%'):format(percentage) or '')
    if activity[client_id] ~= (text or nil) then
      activity[client_id] = text or nil
      vim.api.nvim__redraw({ statusline = true, flush = false })
    end
  end
end

---@return string
local function text()
  local parts = {}
  for _, client in
    ipairs(package.loaded['vim.lsp'] and vim.lsp.get_clients({ bufnr = 0, _uninitialized = true }) or {})
  do
    local state = not client.initialized and 'starting' or activity[client.id]
    parts[#parts + 1] = (client.name .. (state and ': ' .. state or '')):gsub('%%', '%%%%')
  end
  local counts = package.loaded['vim.diagnostic']
    and vim.diagnostic.is_enabled({ bufnr = 0 })
    and vim.diagnostic.count(0)
  for severity, name in ipairs(counts and SEVERITIES or {}) do
    local count = counts[severity] and ('%s:%d'):format(name:sub(1, 1), counts[severity])
    -- Another colour scheme's status line may not go with the colours of diagnostics.
    local is_coloured = count and vim.g.colors_name == 'nerve' and vim.fn.win_getid() == tonumber(vim.g.actual_curwin)
    parts[#parts + 1] = is_coloured and ('%%#NerveStatus%s#%s%%*'):format(name, count) or count
  end
  return parts[1] and table.concat(parts, '  ') .. '    ' or ''
end

return setmetatable(M, { __call = text })
