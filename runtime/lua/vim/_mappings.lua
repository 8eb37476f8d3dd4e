-- What the default mappings do. Loaded when one is first used.
local M = {}
local api = vim.api

--- The keys that search for the Visual selection.
---@param direction '/'|'?'
---@return string
function M.search_selection(direction)
  local mode = vim.fn.mode()
  local lines = vim.fn.getregion(vim.fn.getpos('.'), vim.fn.getpos('v'), { type = mode })
  local pattern = '\\V' .. table.concat(
    vim.tbl_map(function(line)
      return vim.fn.escape(line, '\\')
    end, lines),
    '\\n'
  )
  if pattern == '\\V' then
    api.nvim_echo({ { 'E348: No string under cursor' } }, true, { err = true })
    return '<Esc>'
  end
  vim.fn.setreg('/', pattern)
  vim.fn.histadd('/', pattern)
  vim.v.searchforward = direction == '/' and 1 or 0
  -- Backward from inside the selection, the first match is the selection itself.
  local cursor, anchor = vim.fn.getpos('.'), vim.fn.getpos('v')
  local inside = mode == 'V' and (cursor[2] > anchor[2] or cursor[3] > 1)
    or mode ~= 'V' and (cursor[2] > anchor[2] or cursor[2] == anchor[2] and cursor[3] > anchor[3])
  return ('<Esc>%dn'):format(vim.v.count1 + (direction == '?' and inside and 1 or 0))
end

--- Runs an Ex command with the typed count, and shows a failure as a plain message.
---@param command string
---@param counted? string The command to use when there is a count, if not the same.
function M.go(command, counted)
  local count = vim.v.count
  local ok, problem = pcall(api.nvim_command, count > 0 and count .. (counted or command) or command)
  if not ok then
    api.nvim_echo({ { problem:match('E%d+:.*') or problem } }, true, { err = true })
  end
end

---@param offset 0|1
---@return function
local function blank_lines(offset)
  return function()
    local row = api.nvim_win_get_cursor(0)[1] - 1 + offset
    api.nvim_buf_set_lines(0, row, row, true, vim.fn['repeat']({ '' }, vim.v.count1))
  end
end

M.blank_above, M.blank_below = blank_lines(0), blank_lines(1)

--- The keys that run one of this module's functions as an operator, so that `.` repeats it.
---@param name string
---@return string
function M.repeatable(name)
  vim.o.operatorfunc = "v:lua.require'vim._mappings'." .. name
  return 'g@l'
end

--- Opens the selection, or the URLs under the cursor.
function M.open()
  local mode = vim.fn.mode()
  local targets = mode == 'n' and vim.ui._get_urls()
  if not targets then
    local lines = vim.fn.getregion(vim.fn.getpos('.'), vim.fn.getpos('v'), { type = mode })
    targets = { table.concat(vim.tbl_map(vim.trim, lines)) }
  end
  for _, target in ipairs(targets) do
    local _, problem = vim.ui.open(target)
    if problem then
      vim.notify(problem, vim.log.levels.ERROR)
    end
  end
end

return M
