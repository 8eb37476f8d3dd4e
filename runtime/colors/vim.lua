-- The classic look of Vim: the terminal's own background, blue fillers and reversed status lines.
vim.cmd('highlight clear')
vim.g.colors_name = 'vim'

-- A group, its text and background colour as `true colour/terminal colour`, and its effects. A `|` parts the look
-- on a dark background from that on a light one.
local LOOKS = [[
  Normal - -; NonText Blue/12 - bold; SpecialKey Cyan/81 - | Blue/4 -; Directory Cyan/159 - | Blue/4 -
  LineNr Yellow/11 - | Brown/130 -; CursorLineNr Yellow/11 - bold | Brown/130 - bold
  CursorLine - Grey40/236 | - Grey90/254; CursorColumn - Grey40/242 | - Grey90/7
  ColorColumn - DarkRed/1 | - LightRed/224
  SignColumn Cyan/14 Grey/242 | DarkBlue/4 Grey/248; FoldColumn Cyan/14 Grey/242 | DarkBlue/4 Grey/248
  Folded Cyan/14 DarkGrey/242 | DarkBlue/4 LightGrey/248; Conceal LightGrey/7 DarkGrey/242
  StatusLine - - bold,reverse; StatusLineNC - - reverse; WinBar - - bold; WildMenu Black/0 Yellow/11
  TabLine - DarkGrey/242 underline | - LightGrey/7 underline; TabLineSel - - bold; TabLineFill - - reverse
  Visual LightGrey/0 #575757/248 | Black/0 LightGrey/248; Search Black/0 Yellow/11 | - Yellow/11; IncSearch - - reverse
  MatchParen - DarkCyan/6 | - Cyan/14; Pmenu - Magenta/13 | - LightMagenta/225; PmenuSel - DarkGrey/242 | - Grey/7
  PmenuSbar - Grey/248; PmenuThumb - White/15 | - Black/0; Title Magenta/225 - bold | Magenta/5 - bold
  ErrorMsg White/15 Red/1; WarningMsg Red/224 - | Red/1 -; ModeMsg - - bold; MoreMsg SeaGreen/121 - bold
  Question Green/121 - bold | SeaGreen/2 - bold; DiffAdd - DarkBlue/4 | - LightBlue/81; DiffText - Red/9 bold
  DiffChange - DarkMagenta/5 | - LightMagenta/225; DiffDelete Blue/12 DarkCyan/6 bold | Blue/12 LightCyan/159 bold
  Comment #80a0ff/14 - | Blue/4 -; Constant #ffa0a0/13 - | Magenta/1 -; Special Orange/224 - | SlateBlue/5 -
  Identifier #40ffff/14 - | DarkCyan/6 -; Statement #ffff60/11 - bold | Brown/130 - bold; Error White/15 Red/9
  PreProc #ff80ff/81 - | #6a0dad/5 -; Type #60ff60/121 - bold | SeaGreen/2 - bold; Todo Blue/0 Yellow/11
]]

local LINKS = [[
  String>Constant Function>Identifier Operator>Statement Delimiter>Special @variable>Identifier CurSearch>Search
  QuickFixLine>Search NormalFloat>Pmenu WinBarNC>WinBar PmenuMatch>Pmenu PmenuMatchSel>PmenuSel
]]

for group, looks in LOOKS:gmatch('(%a+) ([^;\n]+)') do
  local look = looks:match(vim.o.background == 'light' and '[^|]*$' or '^[^|]*')
  local text, background, effects = look:match('(%S+) (%S+) ?(%S*)')
  local definition = {}
  definition.fg, definition.ctermfg = text:match('(.*)/'), tonumber(text:match('/(.*)') or '')
  definition.bg, definition.ctermbg = background:match('(.*)/'), tonumber(background:match('/(.*)') or '')
  for effect in effects:gmatch('%a+') do
    definition[effect] = true
  end
  vim.api.nvim_set_hl(0, group, definition)
end

for group, target in LINKS:gmatch('(%S+)>(%S+)') do
  vim.api.nvim_set_hl(0, group, { link = target })
end
