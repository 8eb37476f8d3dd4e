-- Stand-ins for the functions and variables of Neovim's C code that plugins reach through `ffi.C`.
local internals = require('nerve.internals')
local api = vim.api

---@param text string|ffi.cdata*
---@return string
local function string_of(text)
  return type(text) == 'string' and text or require('ffi').string(text)
end

---@type table<string, any>
local symbols = { CancelRedo = internals.cancel_repeat, no_mapping = 0, cmdpreview = false }

function symbols.utf_ptr2len(text)
  text = string_of(text)
  return text == '' and 0 or vim.str_utf_end(text, 1) + 1
end

function symbols.utfc_ptr2len(text)
  return math.max(0, vim.fn.byteidx(string_of(text), 1))
end

function symbols.linetabsize_col(column, text)
  return column + vim.fn.strdisplaywidth(string_of(text), column)
end

function symbols.curwin_col_off()
  return vim.fn.getwininfo(api.nvim_get_current_win())[1].textoff
end

function symbols.setcursor_mayforce()
  api.nvim__redraw({ cursor = true })
end

--- The window's id stands for its pointer.
function symbols.find_window_by_handle(window)
  window = window == 0 and api.nvim_get_current_win() or window
  return api.nvim_win_is_valid(window) and window or nil
end

local BITS = { reverse = 1, bold = 2, italic = 4, underline = 8, undercurl = 16, standout = 256, nocombine = 512 }

--- The look of an attribute id from a UI event.
function symbols.syn_attr2entry(id)
  local effects, foreground, background, special, blend = internals.style(id)
  local bits = 0
  for _, name in ipairs(effects) do
    bits = bits + (BITS[name] or 0)
  end
  return {
    rgb_ae_attr = bits,
    rgb_fg_color = foreground or -1,
    rgb_bg_color = background or -1,
    rgb_sp_color = special or -1,
    hl_blend = blend or -1,
  }
end

function symbols.fold_info(window, line)
  local start, level, lowest, lines = internals.fold_at(window, line)
  return { start = start, level = level, llevel = lowest, lines = lines }
end

return setmetatable({}, {
  __index = function(_, name)
    if name == 'search_match_lines' or name == 'search_match_endcol' then
      return (select(name == 'search_match_lines' and 1 or 2, internals.last_match_end()))
    elseif name == 'textlock' then
      return internals.is_text_locked() and 1 or 0
    end
    return symbols[name]
  end,
})
