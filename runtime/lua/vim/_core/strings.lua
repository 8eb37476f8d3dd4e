-- Helpers for strings.
local M = {}

---@param name string
---@param value any
local function expect_string(name, value)
  if type(value) ~= 'string' then
    error(('%s: expected string, got %s'):format(name, type(value)), 3)
  end
end

---@class vim.gsplit.Opts
---@field plain? boolean The separator is text, not a pattern.
---@field trimempty? boolean Drop empty parts at both ends.

--- The parts of a string between the matches of a separator.
---@param text string
---@param separator string
---@param opts? vim.gsplit.Opts|boolean
---@return string[]
function M.split(text, separator, opts)
  expect_string('s', text)
  expect_string('sep', separator)
  if opts ~= nil and type(opts) ~= 'boolean' then
    vim.validate('opts', opts, 'table')
  end
  local plain = opts == true or type(opts) == 'table' and opts.plain
  local trim = type(opts) == 'table' and opts.trimempty
  local parts, count = {}, 0
  if separator == '' then
    for index = 1, #text do
      parts[index] = text:sub(index, index)
    end
    return parts
  end
  local from = 1
  repeat
    local first, last = text:find(separator, from, plain)
    if first and last < from then
      error('Infinite loop detected', 2)
    end
    local part = text:sub(from, first and first - 1 or -1)
    if part ~= '' or count > 0 or not trim then
      count = count + 1
      parts[count] = part
    end
    from = last and last + 1
  until not from
  while trim and parts[count] == '' do
    parts[count] = nil
    count = count - 1
  end
  return parts
end

--- An iterator over the parts that `vim.split` gives.
---@param text string
---@param separator string
---@param opts? vim.gsplit.Opts|boolean
---@return fun(): string?
function M.gsplit(text, separator, opts)
  local parts, at = M.split(text, separator, opts), 0
  return function()
    at = at + 1
    return parts[at]
  end
end

--- A string without white space at its ends.
---@param text string
---@return string
function M.trim(text)
  expect_string('s', text)
  local first = text:find('%S')
  return first and text:match('.*%S', first) or ''
end

--- Escapes the characters that are special in Lua patterns.
---@param text string
---@return string
function M.pesc(text)
  expect_string('s', text)
  return (text:gsub('[][()$^.*+?%%-]', '%%%0'))
end

--- Whether a string starts with another.
---@param text string
---@param prefix string
---@return boolean
function M.startswith(text, prefix)
  expect_string('s', text)
  expect_string('prefix', prefix)
  return prefix == text:sub(1, #prefix)
end

--- Whether a string ends with another.
---@param text string
---@param suffix string
---@return boolean
function M.endswith(text, suffix)
  expect_string('s', text)
  expect_string('suffix', suffix)
  return suffix == '' or suffix == text:sub(-#suffix)
end

--- Compares two strings without regard to case: -1, 0 or 1.
---@param left string
---@param right string
---@return -1|0|1
function M.stricmp(left, right)
  left, right = string.lower(left), string.lower(right)
  return left == right and 0 or left < right and -1 or 1
end

return M
