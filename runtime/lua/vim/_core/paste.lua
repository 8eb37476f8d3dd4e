-- The default handler of pasted text.
local M = {}
local api = vim.api

--- Whether the paste in progress has put any text yet.
local started = false
--- Whether the last part of it ended in a line break, so that the cursor is on the text after it.
local ended_line = false

--- Puts text after the cursor, or in place of the selection, and leaves the cursor on its end.
---@param lines string[]
---@param mode string
local function paste_in_normal(lines, mode)
  if mode:find('^[vV\22sS\19]') then
    local keys = mode:find('^[sS\19]') and '\7"-d' or '"-d'
    vim.cmd('silent normal! ' .. keys)
    local row, column = unpack(api.nvim_win_get_cursor(0))
    local start = vim.fn.getpos("'[")
    if mode:find('^[VS]') then
      local emptied = api.nvim_buf_line_count(0) == 1 and api.nvim_get_current_line() == ''
      if not emptied then
        api.nvim_put({ '' }, 'l', row < start[2], false)
      end
      local count = #lines - (#lines > 1 and lines[#lines] == '' and 1 or 0)
      api.nvim_put(vim.list_slice(lines, 1, count), 'c', false, false)
    else
      api.nvim_put(lines, 'c', column + 1 < start[3], false)
    end
  else
    api.nvim_put(lines, 'c', not started or not ended_line, false)
  end
  local finish = vim.fn.getpos("']")
  api.nvim_win_set_cursor(0, { finish[2], math.max(finish[3] - 1, 0) })
end

--- Overwrites as many characters as were pasted.
---@param lines string[]
local function paste_in_replace(lines)
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local rest = api.nvim_get_current_line():sub(column + 1)
  local covered = #vim.fn.strcharpart(rest, 0, vim.fn.strchars(table.concat(lines)))
  api.nvim_buf_set_text(0, row - 1, column, row - 1, column + covered, lines)
  api.nvim_win_set_cursor(0, { row + #lines - 1, (#lines == 1 and column or 0) + #lines[#lines] })
end

--- Called by `nvim_paste()`. Plugins wrap it to change what is pasted.
---@param lines string[]
---@param phase -1|1|2|3 The whole paste, or its first, a middle or its last part.
---@return boolean continue
function M.paste(lines, phase)
  if phase < 2 then
    started = false
  end
  if #lines == 0 or #lines == 1 and lines[1] == '' then
    return true
  end
  local mode = api.nvim_get_mode().mode
  if mode:find('^c') then
    -- The command line takes one line, with control characters as text.
    if not started then
      api.nvim_feedkeys(lines[1]:gsub('%c', '\22%0'), 'n', true)
    end
    started = started or #lines > 1
    return true
  elseif mode == 't' or mode:find('^nt') then
    api.nvim__term_paste(table.concat(lines, '\n'))
  elseif mode:find('^i') then
    api.nvim_put(lines, 'c', false, true)
  elseif mode:find('^R') then
    paste_in_replace(lines)
  elseif mode:find('^[nvV\22sS\19]') then
    paste_in_normal(lines, mode)
  else
    return false
  end
  started, ended_line = true, lines[#lines] == ''
  return true
end

return M
