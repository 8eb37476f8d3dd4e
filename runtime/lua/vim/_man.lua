-- `:Man`: manual pages in a buffer.
local M = {}
local api = vim.api

--- Takes out the backspaces with which a formatter marks bold and underlined text, and gives the marks.
---@param line string
---@return string
---@return { [1]: integer, [2]: integer, [3]: string }[]
local function without_overstrikes(line)
  local marks, removed = {}, 0
  local character = '[^\b\128-\191][\128-\191]*'
  local plain = line:gsub('()(' .. character .. ')\b(' .. character .. ')', function(at, under, over)
    local start, group, last = at - 1 - removed, under == '_' and 'Underlined' or 'Title', marks[#marks]
    removed = removed + #under + 1
    if last and last[2] == start and last[3] == group then
      last[2] = start + #over
    else
      marks[#marks + 1] = { start, start + #over, group }
    end
    return over
  end)
  return plain, marks
end

--- Fills the current buffer with the page that its name, `man://NAME(SECTION)`, stands for.
function M.read()
  local page = api.nvim_buf_get_name(0):match('man://(.*)')
  local name, section = page:match('^(.-)%((%w+)%)$')
  local width = vim.env.MANWIDTH or api.nvim_win_get_width(0)
  local env = { MANPAGER = 'cat', MANWIDTH = width, MAN_KEEP_FORMATTING = 1, GROFF_NO_SGR = 1 }
  local result = vim.system({ 'man', '--', section or page, name }, { env = env, timeout = 10000 }):wait()
  local lines, marks = vim.split(result.code == 0 and result.stdout or result.stderr, '\n', { trimempty = true }), {}
  for row, line in ipairs(lines) do
    lines[row], marks[row] = without_overstrikes(line)
  end
  vim.cmd('setlocal modifiable buftype=nofile bufhidden=hide noswapfile nonumber nolist iskeyword+=-,.,(,)')
  api.nvim_buf_set_lines(0, 0, -1, true, lines)
  local namespace = api.nvim_create_namespace('nvim.man')
  for row, in_row in ipairs(marks) do
    for _, mark in ipairs(in_row) do
      api.nvim_buf_set_extmark(0, namespace, row - 1, mark[1], { end_col = mark[2], hl_group = mark[3] })
    end
  end
  vim.cmd('setlocal nomodifiable nomodified keywordprg=:Man filetype=man')
  vim.keymap.set('n', 'q', '<C-W>q', { buffer = true, nowait = true })
end

--- `:Man [section] name`, or for the word under the cursor.
---@param command table
function M.open(command)
  local words = command.fargs
  local name = words[#words] or vim.fn.expand('<cword>')
  local section = #words > 1 and words[1] or command.count > 0 and command.count
  local problem = vim.fn.executable('man') == 0 and 'the man program is not installed'
    or name == '' and 'no page is named'
  if problem then
    return api.nvim_echo({ { 'Man: ' .. problem } }, true, { err = true })
  end
  local url = vim.fn.fnameescape(section and ('man://%s(%s)'):format(name, section) or 'man://' .. name)
  vim.cmd(('%s %s %s'):format(command.mods, vim.bo.filetype == 'man' and 'edit' or 'split', url))
end

return M
