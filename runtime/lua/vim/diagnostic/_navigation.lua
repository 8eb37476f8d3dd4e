-- Jumping to diagnostics, and listing them in a floating window or the quickfix list.

local api = vim.api
local store = require('vim.diagnostic._store')

local M = {}

---@class vim.diagnostic.JumpOpts: vim.diagnostic.GetOpts
---@field diagnostic? vim.Diagnostic
---@field count? integer Negative to go back.
---@field pos? [integer, integer]
---@field wrap? boolean
---@field float? boolean|table
---@field winid? integer

--- The diagnostic that is `count` places from the cursor, or the farthest one that there is.
---@param opts vim.diagnostic.JumpOpts
---@param count integer
---@return vim.Diagnostic?
local function find(opts, count)
  local bufnr = api.nvim_win_get_buf(opts.winid or 0)
  local cursor = opts.pos or opts.cursor_position or api.nvim_win_get_cursor(opts.winid or 0)
  local direction, stops, seen = count < 0 and -1 or 1, {}, {}
  local function key(line, column)
    return direction * (line * 2 ^ 32 + column)
  end
  for _, diagnostic in ipairs(store.clamped(store.get(bufnr, opts), bufnr)) do
    -- The cursor cannot stand after the end of a line.
    local length = #(api.nvim_buf_get_lines(bufnr, diagnostic.lnum, diagnostic.lnum + 1, false)[1] or '')
    local place = key(diagnostic.lnum, math.min(diagnostic.col, math.max(length - 1, 0)))
    stops[#stops + 1], seen[place] = not seen[place] and place or nil, seen[place] or diagnostic
  end
  table.sort(stops)
  local here, passed = key(cursor[1] - 1, cursor[2]), 0
  while stops[passed + 1] and stops[passed + 1] <= here do
    passed = passed + 1
  end
  local index = passed + math.abs(count)
  if opts.wrap ~= false and #stops > 0 then
    index = (index - 1) % #stops + 1
  elseif passed < #stops then
    index = math.min(index, #stops)
  end
  return vim.deepcopy(seen[stops[index]])
end

--- The next diagnostic after the cursor.
---@param opts? vim.diagnostic.JumpOpts
---@return vim.Diagnostic?
function M.get_next(opts)
  return find(opts or {}, 1)
end

--- The last diagnostic before the cursor.
---@param opts? vim.diagnostic.JumpOpts
---@return vim.Diagnostic?
function M.get_prev(opts)
  return find(opts or {}, -1)
end

--- Moves the cursor to a diagnostic.
---@param opts vim.diagnostic.JumpOpts
---@return vim.Diagnostic?
function M.jump(opts)
  vim.validate('opts', opts, 'table')
  assert(
    opts.diagnostic or opts.count,
    'One of "diagnostic" or "count" must be specified in the options to vim.diagnostic.jump()'
  )
  opts = vim.tbl_extend('keep', opts, store.options.jump or {})
  if opts.count == 0 and not opts.diagnostic then
    return nil
  end
  local target, window = opts.diagnostic or find(opts, opts.count), opts.winid or 0
  if not target then
    return api.nvim_echo({ { 'No more valid diagnostics to move to', 'WarningMsg' } }, true, {}) and nil
  end
  api.nvim_win_call(window, function()
    vim.cmd("normal! m'")
    api.nvim_win_set_cursor(0, { target.lnum + 1, target.col })
    vim.cmd('normal! zv')
  end)
  if opts.float then
    local float = type(opts.float) == 'table' and opts.float or {}
    vim.schedule(function()
      M.open_float(
        vim.tbl_extend('keep', float, { bufnr = api.nvim_win_get_buf(window), scope = 'cursor', focus = false })
      )
    end)
  end
  return target
end

--- The text and highlight group of a header, prefix or suffix.
---@param part string|table|function
---@param default_group string
---@return string, string
local function decoration(part, default_group, ...)
  if type(part) == 'function' then
    part = { part(...) }
  end
  part = type(part) == 'table' and part or { part or '' }
  return part[1] or '', part[2] or default_group
end

---@param bufnr integer
---@param scope string
---@param opts table
---@return vim.Diagnostic[]
local function in_scope(bufnr, scope, opts)
  local list = store.clamped(store.get(bufnr, { namespace = opts.namespace, severity = opts.severity }), bufnr)
  if scope == 'buffer' then
    return list
  end
  local cursor = api.nvim_win_get_cursor(0)
  local line, column =
    unpack(type(opts.pos) == 'number' and { opts.pos, 0 } or opts.pos or { cursor[1] - 1, cursor[2] })
  local last = math.max(#(api.nvim_buf_get_lines(bufnr, line, line + 1, false)[1] or '') - 1, 0)
  return vim.tbl_filter(function(d)
    local has_begun = line > d.lnum or column >= math.min(d.col, last)
    local is_over = line == d.end_lnum and column >= d.end_col and d.col ~= d.end_col
    return scope == 'line' or has_begun and not is_over
  end, store.filter(list, { lnum = line }))
end

--- Shows the diagnostics of the line, the cursor or the buffer in a floating window.
---@param opts? table|integer
---@return integer? bufnr
---@return integer? window
function M.open_float(opts, legacy_opts)
  opts = type(opts) == 'table' and opts or vim.tbl_extend('keep', legacy_opts or {}, { bufnr = opts })
  local bufnr = (opts.bufnr or 0) == 0 and api.nvim_get_current_buf() or opts.bufnr
  local global = store.resolve_options(nil, nil, bufnr)
  opts =
    vim.tbl_extend('keep', opts, global.float or {}, { severity_sort = global.severity_sort, header = 'Diagnostics:' })
  local scope = ({ l = 'line', c = 'cursor', b = 'buffer' })[(opts.scope or 'line'):sub(1, 1)]
  local list =
    store.sorted(in_scope(bufnr, assert(scope, "Invalid value for option 'scope'"), opts), opts.severity_sort)
  list = require('vim.diagnostic._display').formatted(list, bufnr, opts)
  if #list == 0 then
    return
  end

  local rows, header = {}, { decoration(opts.header, 'Bold') }
  rows[1] = header[1] ~= '' and { header } or nil
  for index, diagnostic in ipairs(list) do
    local numbered = (scope == 'cursor' and #list == 1) and '' or index .. '. '
    local coded = diagnostic.code and (' [%s]'):format(diagnostic.code) or ''
    local prefix = { decoration(opts.prefix or numbered, 'NormalFloat', diagnostic, index, #list) }
    local suffix = { decoration(opts.suffix or coded, 'NormalFloat', diagnostic, index, #list) }
    local group = 'DiagnosticFloating' .. ({ 'Error', 'Warn', 'Info', 'Hint' })[diagnostic.severity]
    local parts = vim.split(diagnostic.message, '\n')
    for number, part in ipairs(parts) do
      local margin = number == 1 and prefix or { (' '):rep(#prefix[1]), group }
      rows[#rows + 1] = { margin, { part, group }, number == #parts and suffix or nil }
    end
  end

  local lines = vim.tbl_map(function(row)
    return table.concat(vim.tbl_map(function(chunk)
      return chunk[1]
    end, row))
  end, rows)
  opts.focus_id = opts.focus_id or scope
  local float_bufnr, window = vim.lsp.util.open_floating_preview(lines, 'plaintext', opts)
  local namespace = api.nvim_create_namespace('nerve.diagnostic.float')
  for line, row in ipairs(rows) do
    local column = 0
    for _, chunk in ipairs(row) do
      local mark = { end_col = column + #chunk[1], hl_group = chunk[2], strict = false }
      api.nvim_buf_set_extmark(float_bufnr, namespace, line - 1, column, mark)
      column = mark.end_col
    end
  end
  return float_bufnr, window
end

--- Makes quickfix items from diagnostics.
---@param diagnostics vim.Diagnostic[]
---@return table[] items in the order of buffers and positions
function M.toqflist(diagnostics)
  vim.validate('diagnostics', diagnostics, vim.islist, 'a list of diagnostics')
  local items, order = {}, {}
  for index, d in ipairs(diagnostics) do
    items[index] = {
      bufnr = d.bufnr,
      lnum = d.lnum + 1,
      col = d.col and d.col + 1,
      end_lnum = d.end_lnum and d.end_lnum + 1,
      end_col = d.end_col and d.end_col + 1,
      text = d.message,
      type = ({ 'E', 'W', 'I', 'N' })[d.severity] or 'E',
    }
    order[items[index]] = index
  end
  table.sort(items, function(a, b)
    for _, field in ipairs({ 'bufnr', 'lnum', 'col' }) do
      if a[field] ~= b[field] then
        return (a[field] or 0) < (b[field] or 0)
      end
    end
    return order[a] < order[b]
  end)
  return items
end

--- Makes diagnostics from quickfix items.
---@param items table[] From `getqflist()` or `getloclist()`.
---@return vim.Diagnostic[]
function M.fromqflist(items)
  vim.validate('list', items, 'table')
  local diagnostics = {}
  for _, item in ipairs(items) do
    local line, column = math.max(item.lnum - 1, 0), math.max(item.col - 1, 0)
    diagnostics[#diagnostics + 1] = item.valid == 1
        and {
          bufnr = item.bufnr,
          lnum = line,
          col = column,
          end_lnum = item.end_lnum > 0 and item.end_lnum - 1 or line,
          end_col = item.end_col > 0 and item.end_col - 1 or column,
          severity = store.severity[item.type:upper()] or store.severity.ERROR,
          message = item.text,
        }
      or nil
  end
  return diagnostics
end

--- Lists all diagnostics. A list with the same title is used again.
---@param opts? { namespace?: integer, severity?: any, open?: boolean, title?: string }
function M.setqflist(opts)
  opts = opts or {}
  local list = { title = opts.title or 'Diagnostics', items = M.toqflist(store.get(nil, opts)) }
  for number = 1, vim.fn.getqflist({ nr = '$' }).nr do
    list.nr = vim.fn.getqflist({ nr = number, title = 0 }).title == list.title and number or list.nr
  end
  vim.fn.setqflist({}, list.nr and 'u' or ' ', list)
  if opts.open ~= false then
    vim.cmd(list.nr and ('silent %dchistory'):format(list.nr) or '')
    vim.cmd('botright cwindow')
  end
end

--- Lists the diagnostics of a window's buffer.
---@param opts? { namespace?: integer, severity?: any, open?: boolean, title?: string, winnr?: integer }
function M.setloclist(opts)
  opts = opts or {}
  local window = opts.winnr or 0
  local items = M.toqflist(store.get(vim.fn.winbufnr(window), opts))
  vim.fn.setloclist(window, {}, 'u', { title = opts.title or 'Diagnostics', items = items })
  if opts.open ~= false then
    vim.cmd.lwindow()
  end
end

return M
