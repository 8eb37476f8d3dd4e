-- The `+` and `*` registers: `g:clipboard`, or the first clipboard tool that can work here.
local M = {}

local TIMEOUT = 2000

--- Each tool: its name, the variable that shows that it can work, and its commands to copy and paste. `%s` becomes
--- the word for the `+` or the `*` selection.
local TOOLS = {
  { 'pbcopy', nil, 'pbcopy', 'pbpaste' },
  { 'wl-copy', 'WAYLAND_DISPLAY', 'wl-copy --type text/plain %s', 'wl-paste --no-newline %s', '', '--primary' },
  { 'wayclip', 'WAYLAND_DISPLAY', 'waycopy -t text/plain %s', 'waypaste -t text/plain %s', '', '-p' },
  { 'xsel', 'DISPLAY', 'xsel -i %s', 'xsel -o %s', '-b', '-p' },
  { 'xclip', 'DISPLAY', 'xclip -i -selection %s', 'xclip -o -selection %s', 'clipboard', 'primary' },
  { 'lemonade', nil, 'lemonade copy', 'lemonade paste' },
  { 'win32yank', nil, 'win32yank.exe -i --crlf', 'win32yank.exe -o --lf' },
  { 'termux', nil, 'termux-clipboard-set', 'termux-clipboard-get' },
  { 'tmux', 'TMUX', 'tmux load-buffer -w -', 'tmux save-buffer -' },
}

--- What was copied last, so that a paste of the same text has the same shape.
---@type table<string, [string[], string]>
local copied = {}

---@return table
local function through_terminal()
  local osc52 = require('vim.ui.clipboard.osc52')
  -- Few terminals let a program read the clipboard, and asking one that does not means waiting.
  local function recall(register)
    return function()
      return copied[register] or {}
    end
  end
  local copy = { ['+'] = osc52.copy('+'), ['*'] = osc52.copy('*') }
  return { name = 'OSC 52', copy = copy, paste = { ['+'] = recall('+'), ['*'] = recall('*') } }
end

--- The provider in the form of `g:clipboard`; nil if there is none.
---@return table?
function M.provider()
  local chosen = vim.g.clipboard
  if type(chosen) == 'table' then
    return chosen
  end
  for _, tool in ipairs(TOOLS) do
    local name, variable, copy, paste, plus, star = unpack(tool, 1, 6)
    local is_usable = (not variable or vim.env[variable]) and vim.fn.executable(copy:match('%S+')) == 1
    if chosen == name or not chosen and is_usable then
      return {
        name = name,
        copy = { ['+'] = copy:format(plus), ['*'] = copy:format(star) },
        paste = { ['+'] = paste:format(plus), ['*'] = paste:format(star) },
      }
    end
  end
  return (chosen == 'osc52' or not chosen and #vim.api.nvim_list_uis() > 0) and through_terminal() or nil
end

---@param action 'copy'|'paste'
---@param register string
---@return function|string[]
local function handler(action, register)
  local provider = M.provider() or error('clipboard: No provider. Try ":checkhealth" or ":h clipboard".', 0)
  local found = vim.tbl_get(provider, action, register) or error('clipboard: invalid g:clipboard', 0)
  return type(found) == 'string' and vim.split(found, ' ', { trimempty = true }) or found
end

---@param register '+'|'*'
---@param lines string[] With an empty last item if they are whole lines.
---@param regtype string
function M.copy(register, lines, regtype)
  local copy = handler('copy', register)
  if regtype ~= 'v' and lines[#lines] ~= '' then
    lines[#lines + 1] = ''
  end
  copied[register] = { lines, regtype }
  if type(copy) == 'function' then
    copy(lines, regtype:find('^\22') and 'b' or regtype)
    return
  end
  -- A tool may leave a process behind that owns the selection, which must not hold our pipes.
  local opts = { stdin = table.concat(lines, '\n'), stdout = false, stderr = false, detach = true }
  local process = vim.system(copy, opts)
  vim.wait(100, function()
    return process:is_closing()
  end, 5, true)
end

---@param register '+'|'*'
---@return [string[], string] contents The lines, and the register type or '' if it is not known.
function M.paste(register)
  local paste = handler('paste', register)
  local lines
  if type(paste) == 'function' then
    lines = paste()
    if type(lines) == 'table' and type(lines[1]) == 'table' then
      return vim.deep_equal(lines[1], (copied[register] or {})[1]) and lines[2] == 'b' and copied[register] or lines
    end
  else
    local result = vim.system(paste, { text = true }):wait(TIMEOUT)
    lines = result.code == 0 and vim.split(result.stdout, '\n') or error('clipboard: error: ' .. result.stderr, 0)
  end
  lines = type(lines) == 'table' and lines or {}
  return vim.deep_equal(lines, (copied[register] or {})[1]) and copied[register] or { lines, '' }
end

return M
