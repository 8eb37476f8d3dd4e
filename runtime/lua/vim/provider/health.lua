-- `:checkhealth provider`: the clipboard, the terminal and Python.
local M = {}
local health = vim.health

local function check_clipboard()
  health.start('Clipboard')
  local provider = require('nerve.clipboard').provider()
  if not provider then
    health.warn('No clipboard tool was found.', 'Install wl-clipboard, xclip or xsel, or set g:clipboard.')
  elseif provider.name == 'OSC 52' then
    health.ok('Copying goes to the terminal (OSC 52).')
    health.info("To paste from other programs, use the terminal's own paste, or install wl-clipboard or xclip.")
  else
    health.ok('Clipboard tool: ' .. (provider.name or 'g:clipboard'))
  end
end

local function check_terminal()
  health.start('Terminal')
  health.info(('$TERM is %s, $COLORTERM is %s.'):format(vim.env.TERM or 'unset', vim.env.COLORTERM or 'unset'))
  if vim.o.termguicolors then
    health.ok('True colour is on.')
  else
    health.warn('Only 256 colours are used.', "If the terminal has more, set $COLORTERM=truecolor or 'termguicolors'.")
  end
  if not (vim.env.LC_ALL or vim.env.LC_CTYPE or vim.env.LANG or ''):lower():find('utf%-?8') then
    health.warn('The locale is not UTF-8.', 'Set $LANG to a UTF-8 locale, such as C.UTF-8.')
  end
  if vim.env.TMUX and vim.fn.executable('tmux') == 1 then
    local delay = tonumber(vim.fn.system({ 'tmux', 'show-options', '-gv', 'escape-time' })) or 0
    if delay > 100 then
      health.warn(('tmux holds Escape back for %d ms.'):format(delay), 'Put "set -sg escape-time 10" in ~/.tmux.conf.')
    end
  end
end

function M.check()
  check_clipboard()
  check_terminal()
  health.start('Python (optional)')
  local program, problem = vim.provider.python.detect_by_module('neovim')
  if program then
    health.ok('Python plugins run in ' .. program)
  else
    health.info(problem)
  end
end

return M
