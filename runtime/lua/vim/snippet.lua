-- vim.snippet: inserts a snippet, and moves between its tabstops.

local api = vim.api
local parse = require('vim.snippet._parser')

local M = {}

local namespace = api.nvim_create_namespace('nvim.snippet')

---@class vim.snippet.Stop
---@field index integer
---@field first integer The byte offsets of its text in the snippet.
---@field last integer
---@field choices? string[]
---@field transform? string[]
---@field mark? integer

---@class vim.snippet.Session
---@field bufnr integer
---@field stops vim.snippet.Stop[] In the order of the text.
---@field order integer[] The indexes in the order of visiting. The last is 0.
---@field place integer In `order`.
---@field outer? vim.snippet.Session The snippet in whose tabstop this one was expanded.

---@type vim.snippet.Session?
local session

---@param name string
---@return string?
local function variable(name)
  local paths = { TM_FILENAME = '%:t', TM_FILENAME_BASE = '%:t:r', TM_DIRECTORY = '%:p:h:t', TM_FILEPATH = '%:p' }
  local values = {
    TM_SELECTED_TEXT = '',
    TM_CURRENT_LINE = api.nvim_get_current_line(),
    TM_CURRENT_WORD = vim.fn.expand('<cword>'),
    TM_LINE_INDEX = tostring(vim.fn.line('.') - 1),
    TM_LINE_NUMBER = tostring(vim.fn.line('.')),
  }
  return paths[name] and vim.fn.expand(paths[name]) or values[name]
end

---@param text string
---@param transform? string[]
---@return string
local function transformed(text, transform)
  return transform and require('nerve.lsp').transform(text, transform) or text
end

--- The text of a snippet at the cursor's indent, and its tabstops.
---@param nodes vim.snippet.Node[]
---@return string
---@return vim.snippet.Stop[]
local function render(nodes)
  local indent, text, stops, placeholders, highest = api.nvim_get_current_line():match('^%s*'), '', {}, {}, 0
  local function survey(list)
    for _, node in ipairs(list or {}) do
      if node.tabstop then
        placeholders[node.tabstop], highest =
          placeholders[node.tabstop] or node.children, math.max(highest, node.tabstop)
      end
      survey(node.children)
    end
  end
  local function add(list, open)
    for _, node in ipairs(list or {}) do
      local value, index, children =
        node.text or node.variable and variable(node.variable), node.tabstop, node.children
      if node.variable and not value then
        -- An unknown variable becomes a tabstop.
        highest = highest + 1
        index, children = highest, { { text = node.variable } }
      end
      value = value and transformed(value, node.transform)
      if index and not open[index] then
        local stop = { index = index, first = #text, choices = node.choices, transform = node.transform }
        stops[#stops + 1], open[index] = stop, true
        local count = #stops
        add(placeholders[index] or children, open)
        if node.transform then
          text = text:sub(1, stop.first) .. transformed(text:sub(stop.first + 1), node.transform)
          stops = vim.list_slice(stops, 1, count)
        end
        stop.last, open[index] = #text, nil
      elseif value == '' then
        add(children, open)
      elseif value then
        value = vim.bo.expandtab and value:gsub('\t', (' '):rep(vim.fn.shiftwidth())) or value
        text = text .. value:gsub('\r?\n', '\n' .. indent)
      end
    end
  end
  survey(nodes)
  add(nodes, {})
  return text, stops
end

---@param stop vim.snippet.Stop
---@return integer start_row, integer start_col, integer end_row, integer end_col
local function range_of(stop)
  local row, column, details =
    unpack(api.nvim_buf_get_extmark_by_id(session.bufnr, namespace, stop.mark, { details = true }))
  if details.end_row < row or details.end_row == row and details.end_col < column then
    return details.end_row, details.end_col, details.end_row, details.end_col
  end
  return row, column, details.end_row, details.end_col
end

--- Lets `active` grow with text typed at either end, and keeps its neighbours from taking that text.
---@param active vim.snippet.Stop
local function give_way_to(active)
  for _, stop in ipairs(session.stops) do
    local row, column, end_row, end_col = range_of(stop)
    local is_around = stop == active
      or stop.first <= active.first and stop.last >= active.last and stop.last > stop.first
    local is_after = not is_around
      and (stop.first > active.first or stop.first == active.first and stop.mark > active.mark)
    api.nvim_buf_set_extmark(session.bufnr, namespace, row, column, {
      id = stop.mark,
      end_row = end_row,
      end_col = end_col,
      hl_group = 'SnippetTabstop',
      right_gravity = is_after,
      end_right_gravity = is_around or is_after,
    })
  end
end

--- The occurrences of the current tabstop. The first is the one that is typed in.
---@return vim.snippet.Stop[]
local function current()
  local plain, derived = {}, {}
  for _, stop in ipairs(session.stops) do
    if stop.index == session.order[session.place] then
      table.insert(stop.transform and derived or plain, stop)
    end
  end
  return vim.list_extend(plain, derived)
end

local function update_mirrors()
  local function text_of(stop)
    local row, column, end_row, end_col = range_of(stop)
    return table.concat(api.nvim_buf_get_text(session.bufnr, row, column, end_row, end_col, {}), '\n')
  end
  local stops = current()
  for index = 2, #stops do
    local text = transformed(text_of(stops[1]), stops[index].transform)
    if text ~= text_of(stops[index]) then
      give_way_to(stops[index])
      local row, column, end_row, end_col = range_of(stops[index])
      api.nvim_buf_set_text(session.bufnr, row, column, end_row, end_col, vim.split(text, '\n'))
      give_way_to(stops[1])
    end
  end
end

---@return boolean
local function is_cursor_in_tabstop()
  local cursor = api.nvim_win_get_cursor(0)
  local place = { cursor[1] - 1, cursor[2], cursor[1] - 1, cursor[2] }
  return vim.iter(session.stops):any(function(stop)
    return stop.index ~= 0 and vim.treesitter.node_contains({ range_of(stop) }, place)
  end)
end

--- Ends the snippet, and goes on with the one around it.
local function finish()
  if not session.outer then
    return M.stop()
  end
  for _, stop in ipairs(session.stops) do
    api.nvim_buf_del_extmark(session.bufnr, namespace, stop.mark)
  end
  session = session.outer
end

--- Ends each snippet whose tabstops typing has left.
local function check_cursor()
  while session and vim.fn.mode() == 'i' and not session.is_moving and not is_cursor_in_tabstop() do
    finish()
  end
end

--- Puts the cursor at the current tabstop, in Select mode if it has text. It is the end of the keys of `jump()`.
function M._arrive()
  if not session then
    return
  end
  local stop = current()[1]
  local row, column, end_row, end_col = range_of(stop)
  session.is_moving = false
  if stop.index == 0 then
    finish()
  end
  if vim.fn.mode() == 'i' then
    api.nvim_win_set_cursor(0, { end_row + 1, end_col })
    return stop.choices and vim.fn.complete(column + 1, stop.choices)
  end
  api.nvim_win_set_cursor(0, { row + 1, column })
  vim.cmd('normal! v')
  if vim.o.selection ~= 'exclusive' then
    end_row, end_col =
      end_col == 0 and end_row - 1 or end_row, end_col == 0 and #vim.fn.getline(end_row) or end_col - 1
  end
  api.nvim_win_set_cursor(0, { end_row + 1, end_col })
  -- The black hole register keeps the placeholder out of the unnamed one.
  api.nvim_feedkeys(vim.keycode('o<C-g><C-r>_'), 'ni', false)
end

--- Whether a snippet is being filled in, and with `filter.direction` whether it has a tabstop that way.
---@param filter? { direction?: -1|1 }
---@return boolean
function M.active(filter)
  return session ~= nil
    and session.bufnr == api.nvim_get_current_buf()
    and session.order[session.place + (filter and filter.direction or 0)] ~= nil
end

--- Goes to the next or previous tabstop.
---@param direction -1|1
function M.jump(direction)
  if not M.active({ direction = direction }) then
    return
  elseif session.place > 0 then
    update_mirrors()
  end
  session.place, session.is_moving = session.place + direction, true
  local stop = current()[1]
  give_way_to(stop)
  local row, column, end_row, end_col = range_of(stop)
  local inserts, keys = stop.choices or row == end_row and column == end_col, '<Cmd>lua vim.snippet._arrive()<CR>'
  if inserts and vim.fn.mode() == 'i' then
    return M._arrive()
  end
  api.nvim_feedkeys(vim.keycode('<C-\\><C-n>' .. (inserts and 'i' or '') .. keys), 'ni', false)
end

--- Ends the snippet, and leaves its text.
function M.stop()
  if session then
    pcall(api.nvim_buf_clear_namespace, session.bufnr, namespace, 0, -1)
    api.nvim_create_augroup('nvim.snippet', {})
    session = nil
  end
end

--- Inserts a snippet at the cursor, and goes to its first tabstop.
---@param input string
function M.expand(input)
  vim.validate('input', input, 'string')
  local outer = M.active() and vim.fn.mode() == 'i' and is_cursor_in_tabstop() and session or nil
  if not outer then
    M.stop()
  end
  local text, stops = render(parse(input))
  local bufnr, cursor, indexes = api.nvim_get_current_buf(), api.nvim_win_get_cursor(0), {}
  api.nvim_buf_set_text(bufnr, cursor[1] - 1, cursor[2], cursor[1] - 1, cursor[2], vim.split(text, '\n'))
  local function place(offset)
    local tail, breaks = text:sub(1, offset):match('[^\n]*$'), select(2, text:sub(1, offset):gsub('\n', ''))
    return cursor[1] - 1 + breaks, #tail + (breaks == 0 and cursor[2] or 0)
  end
  for _, stop in ipairs(stops) do
    indexes[stop.index] = true
  end
  stops[#stops + 1], indexes[0] = not indexes[0] and { index = 0, first = #text, last = #text } or nil, nil
  for _, stop in ipairs(stops) do
    local row, column = place(stop.first)
    local end_row, end_col = place(stop.last)
    stop.mark = api.nvim_buf_set_extmark(bufnr, namespace, row, column, { end_row = end_row, end_col = end_col })
  end
  local order = vim.tbl_keys(indexes)
  table.sort(order)
  session = { bufnr = bufnr, stops = stops, order = vim.list_extend(order, { 0 }), place = 0, outer = outer }
  local group = api.nvim_create_augroup('nvim.snippet', {})
  api.nvim_create_autocmd(
    { 'TextChanged', 'TextChangedI', 'TextChangedP' },
    { group = group, buffer = bufnr, callback = update_mirrors }
  )
  api.nvim_create_autocmd('CursorMovedI', { group = group, buffer = bufnr, callback = check_cursor })
  api.nvim_create_autocmd('BufLeave', { group = group, buffer = bufnr, callback = M.stop })
  M.jump(1)
end

return M
