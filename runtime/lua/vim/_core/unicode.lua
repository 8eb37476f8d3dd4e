-- Conversions between byte offsets and UTF-16 or UTF-32 offsets.
local M = {}
local byte = string.byte

--- The length of the character at `at`; a byte that starts no whole character counts as one.
---@param text string
---@param at integer
---@return integer
local function length_at(text, at)
  local lead = byte(text, at)
  local length = lead < 0xC0 and 1 or lead < 0xE0 and 2 or lead < 0xF0 and 3 or lead < 0xF8 and 4 or 1
  for next_at = at + 1, at + length - 1 do
    local continuation = byte(text, next_at) or 0
    if continuation < 0x80 or continuation > 0xBF then
      return 1
    end
  end
  return length
end

local UNITS_OF_FOUR_BYTES = { ['utf-8'] = 4, ['utf-16'] = 2, ['utf-32'] = 1 }

---@param encoding string
---@return integer
local function wide_units(encoding)
  return UNITS_OF_FOUR_BYTES[encoding] or error('invalid encoding: ' .. tostring(encoding), 3)
end

--- The index in an encoding's units of a byte offset.
---@param text string
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@param index? integer A byte offset; the end by default.
---@param strict? boolean False clamps an index past the end instead of failing.
---@return integer
---@return integer? utf16 Only in the old form `(text, index)`, whose first result is UTF-32.
function M.str_utfindex(text, encoding, index, strict)
  if type(encoding) ~= 'string' then
    return M.str_utfindex(text, 'utf-32', encoding), (M.str_utfindex(text, 'utf-16', encoding))
  end
  local wide = wide_units(encoding)
  index = index or #text
  if index > #text or index < 0 then
    index = strict == false and #text or error('index out of range', 2)
  end
  if wide == 4 then
    return index
  end
  local at, units = 1, 0
  while at <= index do
    local length = length_at(text, at)
    at, units = at + length, units + (length == 4 and wide or 1)
  end
  return units
end

--- The byte offset of an index in an encoding's units.
---@param text string
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@param index integer An offset in code units.
---@param strict? boolean False clamps an index past the end instead of failing.
---@return integer
function M.str_byteindex(text, encoding, index, strict)
  if type(encoding) == 'number' then
    encoding, index, strict = index and 'utf-16' or 'utf-32', encoding, true
  end
  local wide = wide_units(encoding)
  local bytes, units = 0, 0
  if wide == 4 then
    bytes = math.min(index, #text)
    units = bytes
  end
  while units < index and bytes < #text do
    local length = length_at(text, bytes + 1)
    bytes, units = bytes + length, units + (length == 4 and wide or 1)
  end
  if (units < index or index < 0) and strict ~= false then
    error('index out of range', 2)
  end
  return bytes
end

--- Where each character starts, counted from 1.
---@param text string
---@return integer[]
function M.str_utf_pos(text)
  local starts, at = {}, 1
  while at <= #text do
    starts[#starts + 1] = at
    at = at + length_at(text, at)
  end
  return starts
end

---@param text string
---@param index integer
---@return integer start
---@return integer length
local function character_around(text, index)
  if index < 1 or index > #text then
    error('index out of range', 3)
  end
  for start = index, math.max(1, index - 3), -1 do
    local length = length_at(text, start)
    if length > 1 and start + length > index then
      return start, length
    end
  end
  return index, 1
end

--- The distance from byte `index` back to the first byte of its character.
---@param text string
---@param index integer
---@return integer
function M.str_utf_start(text, index)
  return character_around(text, index) - index
end

--- The distance from byte `index` to the last byte of its character.
---@param text string
---@param index integer
---@return integer
function M.str_utf_end(text, index)
  local start, length = character_around(text, index)
  return start + length - 1 - index
end

return M
