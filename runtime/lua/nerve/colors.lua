-- Makes a colour scheme from a palette of ten colours. Every other colour is a mix of those.
local M = {}

local ROLES = 'background text comment constant string identifier statement preproc type special'

---@param color integer
---@return integer[]
local function channels(color)
  return { bit.rshift(color, 16), bit.band(bit.rshift(color, 8), 255), bit.band(color, 255) }
end

--- `base` with `percent` of `other` in it.
---@param base integer
---@param other integer
---@param percent integer
---@return integer
local function mix(base, other, percent)
  local result, to = 0, channels(other)
  for index, from in ipairs(channels(base)) do
    result = result * 256 + math.floor(from + (to[index] - from) * percent / 100 + 0.5)
  end
  return result
end

--- The nearest of a terminal's 256 colours.
---@param color integer
---@return integer
local function numbered(color)
  local rgb, cube, cube_error, grey_error = channels(color), 0, 0, 0
  local grey = math.max(0, math.min(23, math.floor(((rgb[1] + rgb[2] + rgb[3]) / 3 - 3) / 10)))
  for _, value in ipairs(rgb) do
    local step = value < 48 and 0 or math.max(1, math.floor((value - 35) / 40))
    cube = cube * 6 + step
    cube_error = cube_error + (value - (step == 0 and 0 or 55 + 40 * step)) ^ 2
    grey_error = grey_error + (value - 8 - 10 * grey) ^ 2
  end
  return grey_error < cube_error and 232 + grey or 16 + cube
end

-- A group, its text and background colour, and its effects. `red20` is the background with 20% of red in it.
local LOOKS = [[
  Normal text background; NormalFloat text text7; Pmenu text text12; PmenuSel text statement35 bold
  PmenuThumb - text45; Visual - identifier30; CursorLine - text7; CursorColumn - text7; ColorColumn - text7
  LineNr text45 -; CursorLineNr statement - bold; SignColumn text45 -; FoldColumn text45 -; Folded text70 text10
  NonText text35 -; Conceal text45 -; SpecialKey text45 -; WinSeparator text35 -; MatchParen special text20 bold
  StatusLine background text70; StatusLineNC text70 text20; TabLineSel text - bold; WinBar text - bold
  WinBarNC text70 -; Search text yellow35; CurSearch background yellow; QuickFixLine - identifier20
  Title statement - bold; Directory identifier -; ModeMsg text - bold; MoreMsg green -; Question green -
  ErrorMsg red -; WarningMsg yellow -; Error background red; Todo special - bold
  DiffAdd - green20; DiffDelete red red20; DiffChange - blue15; DiffText - blue40
  Added green -; Removed red -; Changed blue -; DiagnosticError red -; DiagnosticWarn yellow -; DiagnosticInfo blue -
  DiagnosticHint comment -; DiagnosticOk green -; Comment comment -; Constant constant -; String string -
  Identifier identifier -; Function identifier -; Statement statement -; Operator text -; Delimiter text -
  PreProc preproc -; Type type -; Special special -; @variable text -
]]

local SIGNALS = {
  dark = { red = 0xff6b6b, green = 0x7fd17f, yellow = 0xf0c060, blue = 0x70b0f0 },
  light = { red = 0xc02020, green = 0x1f7a1f, yellow = 0x9a6700, blue = 0x1560bd },
}

--- Sets the scheme up. A palette has the colours of `ROLES` in hexadecimal; with two, 'background' chooses.
---@param name string
---@param palettes { dark?: string, light?: string }
function M.apply(name, palettes)
  vim.g.colors_name = nil
  if not palettes[vim.o.background] then
    vim.o.background = next(palettes)
  end
  vim.cmd('highlight clear')
  vim.g.colors_name = name
  local palette, digits = vim.deepcopy(SIGNALS[vim.o.background]), palettes[vim.o.background]:gmatch('%x+')
  for role in ROLES:gmatch('%S+') do
    palette[role] = tonumber(digits(), 16)
  end
  local function resolve(word)
    local role, percent = word:match('(%a+)(%d*)')
    local color = role and mix(palette.background, palette[role], tonumber(percent) or 100)
    return color, color and numbered(color)
  end
  for group, text, background, effect in LOOKS:gmatch('([@%a]+) ([%w-]+) ([%w-]+) ?(%a*)') do
    local definition = { bold = effect == 'bold' }
    definition.fg, definition.ctermfg = resolve(text)
    definition.bg, definition.ctermbg = resolve(background)
    vim.api.nvim_set_hl(0, group, definition)
  end
end

return M
