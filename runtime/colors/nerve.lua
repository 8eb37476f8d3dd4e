-- The colours of the IDE defaults, for a dark and a light 'background'.
if vim.g.colors_name and vim.g.colors_name ~= 'nerve' then
  vim.cmd('highlight clear')
end
vim.g.colors_name = 'nerve'

--- For a dark and then a light background: the true colour, and the nearest of a terminal's 256.
local PALETTE = {
  base = { 0x171a21, 234, 0xfafaf7, 231 },
  line = { 0x1f232c, 235, 0xf0f0ec, 255 },
  panel = { 0x262b36, 236, 0xe7e8e6, 254 },
  selection = { 0x3a4560, 239, 0xc9d8f0, 153 },
  faint = { 0x5a6375, 241, 0x9a9fa8, 247 },
  muted = { 0x8a94a7, 246, 0x626a76, 242 },
  text = { 0xd8dee9, 253, 0x262b33, 235 },
  red = { 0xff8088, 210, 0xbb2532, 124 },
  orange = { 0xf5a872, 216, 0xa34a00, 130 },
  yellow = { 0xe9cb7d, 222, 0x825e00, 94 },
  green = { 0xa3d48a, 150, 0x2b6f1f, 28 },
  teal = { 0x74d3c8, 116, 0x006e70, 30 },
  blue = { 0x82b4ff, 111, 0x1d58c0, 26 },
  violet = { 0xcda2f7, 183, 0x7d36b8, 91 },
  red_tint = { 0x40252c, 52, 0xf9dcdc, 224 },
  green_tint = { 0x223829, 22, 0xd9f0d4, 194 },
  blue_tint = { 0x212f47, 17, 0xe0eaf9, 189 },
  yellow_tint = { 0x5c4d22, 58, 0xf8e59a, 229 },
}

--- Groups, and after the colon their text colour, background and effects. A dash leaves a colour out.
local LOOKS = [[
  Normal: text base; NormalFloat Pmenu: text panel; FloatBorder: faint panel; FloatTitle: blue panel bold
  CursorLine CursorColumn ColorColumn: - line; Visual: - selection; MatchParen: - selection bold
  LineNr NonText SignColumn Conceal SpecialKey WinSeparator: faint; CursorLineNr: text - bold; Folded: muted line
  StatusLine: text panel; StatusLineNC: muted line; TabLineSel: text selection bold
  WinBar: text line bold; WinBarNC: muted line; QuickFixLine: - blue_tint
  PmenuSel: - selection; PmenuKind PmenuExtra: muted panel; PmenuKindSel PmenuExtraSel: text selection
  PmenuMatch PmenuMatchSel: blue - bold; PmenuThumb: - faint
  Search: text yellow_tint; CurSearch: base yellow; Title Directory: blue - bold; ModeMsg: muted - bold
  DiffAdd: - green_tint; DiffDelete: red red_tint; DiffChange: - blue_tint; DiffText: - selection bold

  Comment Delimiter @tag.delimiter: muted; Todo: yellow - bold; Error: red red_tint
  Statement @keyword @tag @tag.builtin: violet; Type @type.builtin @constructor @module: yellow
  Function @function.builtin @markup.link.label: blue; String @markup.raw: green; Operator @variable: text
  Constant @constant.builtin @variable.builtin @tag.attribute: orange
  Special Identifier PreProc @variable.member @function.macro: teal; @markup.link: blue - underline

  DiagnosticError ErrorMsg Removed: red; DiagnosticWarn WarningMsg: yellow; DiagnosticInfo Changed: blue
  DiagnosticHint MoreMsg Question: teal; DiagnosticOk Added: green; LspInlayHint LspCodeLens: muted line
  NerveStatusError: red panel; NerveStatusWarn: yellow panel; NerveStatusInfo: blue panel; NerveStatusHint: teal panel
]]

local first = vim.o.background == 'light' and 3 or 1

---@param name string
---@return integer? true_colour
---@return integer? terminal_colour
local function colour(name)
  return unpack(PALETTE[name] or {}, first, first + 1)
end

for groups, text, background, effect in LOOKS:gmatch('([^:;\n]+): ([%a_-]+) ?([%a_-]*) ?(%a*)') do
  local look = effect ~= '' and { [effect] = true } or {}
  look.fg, look.ctermfg = colour(text)
  look.bg, look.ctermbg = colour(background)
  for group in groups:gmatch('%S+') do
    vim.api.nvim_set_hl(0, group, look)
  end
end

for severity, name in pairs({ Error = 'red', Warn = 'yellow', Info = 'blue', Hint = 'teal' }) do
  vim.api.nvim_set_hl(0, 'DiagnosticUnderline' .. severity, { underline = true, sp = colour(name) })
end
