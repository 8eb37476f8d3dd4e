-- The four built-in handlers. Signs, underlines and virtual lines are placed natively.

local api = vim.api
local native = require('nerve.diagnostic')
local store = require('vim.diagnostic._store')

local M = {}

local SEVERITY_NAMES = { 'Error', 'Warn', 'Info', 'Hint' }

--- By handler, the field of a namespace's `user_data` that holds the namespace of its extmarks.
local FIELDS =
  { signs = 'sign_ns', underline = 'underline_ns', virtual_text = 'virt_text_ns', virtual_lines = 'virt_lines_ns' }

---@param kind string
---@param namespace integer
---@return integer
local function marks_of(kind, namespace)
  local info, field = store.namespace(namespace), FIELDS[kind]
  info.user_data[field] = info.user_data[field]
    or api.nvim_create_namespace(('nvim.%s.diagnostic.%s'):format(info.name, kind))
  return info.user_data[field]
end

--- Copies of the diagnostics with their messages as `format` and `source` ask. Those that `format` drops are left out.
---@param list vim.Diagnostic[]
---@param bufnr integer
---@param opts { format?: function, source?: boolean|'if_many' }
---@return vim.Diagnostic[]
function M.formatted(list, bufnr, opts)
  local sources, result = {}, {}
  for _, diagnostic in ipairs(opts.source == 'if_many' and store.get(bufnr, {}) or {}) do
    sources[diagnostic.source or sources] = diagnostic.source
  end
  local shows_source = opts.source and (opts.source ~= 'if_many' or vim.tbl_count(sources) > 1)
  for _, diagnostic in ipairs(list) do
    local message = diagnostic.message
    if opts.format then
      message = opts.format(diagnostic)
    end
    if message then
      message = shows_source and diagnostic.source and diagnostic.source .. ': ' .. message or message
      result[#result + 1] = vim.tbl_extend('force', diagnostic, { message = message })
    end
  end
  return result
end

--- Draws now and whenever the cursor comes to another line.
---@param marks integer
---@param bufnr integer
---@param draw fun(line: integer)
local function follow_cursor(marks, bufnr, draw)
  local drawn
  local function redraw()
    local window = api.nvim_get_current_buf() == bufnr and 0 or vim.fn.win_findbuf(bufnr)[1]
    local line = window and api.nvim_win_get_cursor(window)[1] - 1
    if line and line ~= drawn then
      drawn = line
      api.nvim_buf_clear_namespace(bufnr, marks, 0, -1)
      draw(line)
    end
  end
  local group = api.nvim_create_augroup(('nerve.diagnostic.cursor.%d.%d'):format(marks, bufnr), {})
  api.nvim_create_autocmd('CursorMoved', { group = group, buffer = bufnr, callback = redraw })
  redraw()
end

--- The priority of each severity.
---@param base integer
---@param order? boolean|{ reverse?: boolean }
---@return integer[]
local function priorities(base, order)
  return vim.tbl_map(function(severity)
    return base + (not order and 0 or type(order) == 'table' and order.reverse and severity - 1 or 4 - severity)
  end, { 1, 2, 3, 4 })
end

--- What to draw for a native set, by handler. `own` holds the handler's options.
---@type table<string, fun(set: userdata, bufnr: integer, marks: integer, own: table, opts: table)>
local draw = {}

function draw.signs(set, bufnr, marks, own, opts)
  local styles = {}
  for severity, priority in ipairs(priorities(own.priority or 10, opts.severity_sort)) do
    local function pick(map)
      return map and (map[severity] or map[store.severity[severity]])
    end
    local legacy = not own.text and vim.fn.sign_getdefined('DiagnosticSign' .. SEVERITY_NAMES[severity])[1] or {}
    styles[severity] = {
      text = pick(own.text) or legacy.text or store.severity[severity]:sub(1, 1),
      numhl = pick(own.numhl) or legacy.numhl,
      linehl = pick(own.linehl) or legacy.linehl,
      priority = priority,
    }
  end
  set:only(store.severities(own.severity)):place_signs(bufnr, marks, styles)
end

function draw.underline(set, bufnr, marks, own, opts)
  local ranks = priorities(vim.hl.priorities.diagnostics, opts.severity_sort)
  set:only(store.severities(own.severity)):place_underlines(bufnr, marks, ranks)
end

function draw.virtual_lines(set, bufnr, marks, own, opts)
  local ranks = priorities(0, opts.severity_sort)
  set = set:only(store.severities(own.severity))
  local codes = not own.format and (store.has_default_lines and 'after' or 'before') or nil
  if not own.current_line then
    return set:place_lines(bufnr, marks, codes, ranks)
  end
  follow_cursor(marks, bufnr, function(line)
    set:at_line(line):place_lines(bufnr, marks, codes, ranks)
  end)
end

---@param list vim.Diagnostic[] Of one line.
---@param own table
---@return [string, string?][]
local function text_chunks(list, own)
  local chunks, last = { { (' '):rep(own.spacing or 4) } }, list[#list]
  for index, diagnostic in ipairs(list) do
    local prefix = type(own.prefix) == 'function' and (own.prefix(diagnostic, index, #list) or '')
      or own.prefix
      or '■'
    chunks[#chunks + 1] = { prefix, 'DiagnosticVirtualText' .. SEVERITY_NAMES[diagnostic.severity] }
  end
  local suffix = type(own.suffix) == 'function' and (own.suffix(last) or '') or own.suffix or ''
  chunks[#chunks + 1] = { ' ' .. last.message:gsub('\r', ''):gsub('\n', '  ') .. suffix, chunks[#chunks][2] }
  return chunks
end

---@param list vim.Diagnostic[]
---@param bufnr integer
---@param marks integer
---@param own table
local function draw_text(list, bufnr, marks, own)
  local function draw_all(shown, only_line)
    local by_line = {}
    for _, diagnostic in ipairs(shown) do
      local line = only_line or diagnostic.lnum
      by_line[line] = vim.list_extend(by_line[line] or {}, { diagnostic })
    end
    for line, of_line in pairs(by_line) do
      if line < api.nvim_buf_line_count(bufnr) then
        api.nvim_buf_set_extmark(bufnr, marks, line, 0, {
          virt_text = text_chunks(of_line, own),
          hl_mode = own.hl_mode or 'combine',
          virt_text_pos = own.virt_text_pos,
          virt_text_hide = own.virt_text_hide,
          virt_text_win_col = own.virt_text_win_col,
        })
      end
    end
  end
  if not own.current_line then
    return draw_all(list)
  end
  follow_cursor(marks, bufnr, function(line)
    local starting = vim.tbl_filter(function(diagnostic)
      return diagnostic.lnum == line
    end, list)
    draw_all(starting[1] and starting or store.filter(list, { lnum = line }), line)
  end)
end

--- The built-in `show` functions, and which handler each belongs to.
---@type table<function, string>
local kinds = {}

--- Draws a batch without making tables of it, if `handler` is built in and needs none.
---@param handler table
---@param namespace integer
---@param bufnr integer
---@param batch vim.diagnostic.Batch
---@param opts table
---@return boolean drawn
function M.show_natively(handler, namespace, bufnr, batch, opts)
  local kind = kinds[handler.show]
  local own = draw[kind] and opts[kind]
  if own and not own.format then
    draw[kind](batch.set, bufnr, marks_of(kind, namespace), own, opts)
  end
  return own and not own.format or false
end

---@return table<string, { show: function, hide: function }>
function M.handlers()
  local handlers = {}
  for kind in pairs(FIELDS) do
    local function show(namespace, bufnr, list, opts)
      bufnr = bufnr == 0 and api.nvim_get_current_buf() or bufnr
      if not api.nvim_buf_is_loaded(bufnr) then
        return
      end
      local own, marks = type((opts or {})[kind]) == 'table' and opts[kind] or {}, marks_of(kind, namespace)
      if kind == 'virtual_text' then
        return draw_text(M.formatted(list, bufnr, own), bufnr, marks, own)
      end
      list = kind == 'virtual_lines' and M.formatted(list, bufnr, { format = own.format }) or list
      draw[kind](native.from_list(list), bufnr, marks, own, opts or {})
    end
    local function hide(namespace, bufnr)
      local marks = store.namespace(namespace).user_data[FIELDS[kind]]
      if marks and api.nvim_buf_is_valid(bufnr) then
        api.nvim_buf_clear_namespace(bufnr, marks, 0, -1)
        local group = ('nerve.diagnostic.cursor.%d.%d'):format(marks, bufnr)
        if vim.fn.exists('#' .. group) == 1 then
          api.nvim_del_augroup_by_name(group)
        end
      end
    end
    handlers[kind], kinds[show] = { show = show, hide = hide }, kind
  end
  return handlers
end

return M
