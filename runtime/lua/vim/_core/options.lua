-- `vim.opt`: options as lists, sets and maps.
local api = vim.api

local MAP_OPTIONS = { fillchars = true, listchars = true, winhighlight = true }

---@alias vim.Option.Shape 'boolean'|'number'|'string'|'list'|'flags'|'map'

---@type table<string, table>
local known = {}

--- The option's information, with its `shape`.
---@param name string
---@return table
local function describe(name)
  if not known[name] then
    local info = api.nvim_get_option_info2(name, {})
    info.shape = MAP_OPTIONS[info.name] and 'map' or info.flaglist and 'flags' or info.commalist and 'list' or info.type
    known[name] = info
  end
  return known[name]
end

--- The items of a comma-separated value. A doubled comma is an item that is itself a comma, as in 'isfname'.
---@param text string
---@return string[]
local function items_of(text)
  local items = {}
  for item in text:gsub('\\,', '\1'):gsub(',^,,', ',^\2,'):gsub(',,,', ',\2,'):gsub('.$', '%0,'):gmatch('([^,]*),') do
    items[#items + 1] = item:gsub('\1', '\\,'):gsub('\2', ',')
  end
  return items
end

--- Any accepted spelling of a value as the Lua value of its shape.
---@param info table
---@param value any
---@return any
local function structured(info, value)
  local shape, result = info.shape, {}
  if shape == 'list' then
    local seen = {}
    for _, item in ipairs(type(value) == 'table' and value or items_of(tostring(value))) do
      if info.allows_duplicates or not seen[item] then
        result[#result + 1], seen[item] = item, true
      end
    end
  elseif shape == 'flags' and type(value) == 'string' then
    for flag in value:gmatch(info.commalist and '[^,]+' or '.') do
      result[flag] = true
    end
  elseif shape == 'flags' then
    for key, item in pairs(value) do
      result[type(key) == 'number' and item or key] = item ~= false
    end
  elseif shape == 'map' then
    for key, item in pairs(type(value) == 'table' and value or items_of(value)) do
      if type(key) == 'number' then
        key, item = item:match('^([^:]*):?(.*)$')
      end
      result[key] = item
    end
  else
    return value
  end
  return result
end

--- A value as the option holds it.
---@param info table
---@param value any
---@return any
local function flattened(info, value)
  if type(value) ~= 'table' then
    return value
  elseif info.shape == 'list' then
    return table.concat(structured(info, value), ',')
  elseif info.shape ~= 'flags' and info.shape ~= 'map' then
    error(("Invalid option type 'table' for '%s', should be %s"):format(info.name, info.type), 3)
  end
  local parts = {}
  for key, item in vim.spairs(structured(info, value)) do
    if item then
      parts[#parts + 1] = info.shape == 'map' and key .. ':' .. item or key
    end
  end
  return table.concat(parts, info.commalist and ',' or '')
end

---@param info table
---@param current any
---@param operand any
---@param operator 'append'|'prepend'|'remove'
---@return any
local function combine(info, current, operand, operator)
  local shape = info.shape
  local left, right = structured(info, current), structured(info, operand)
  if shape == 'number' then
    return operator == 'append' and left + right or operator == 'remove' and left - right or left * right
  elseif shape == 'string' and operator == 'remove' then
    return (left:gsub(vim.pesc(right), '', 1))
  elseif shape == 'string' then
    return operator == 'append' and left .. right or right .. left
  elseif shape == 'boolean' then
    error(("Cannot %s to the boolean option '%s'"):format(operator, info.name), 3)
  elseif shape == 'list' and operator == 'remove' then
    return vim.tbl_filter(function(item)
      return not vim.list_contains(right, item)
    end, left)
  elseif shape == 'list' then
    return operator == 'append' and vim.list_extend(left, right) or vim.list_extend(right, left)
  end
  for key, item in pairs(right) do
    left[key] = operator ~= 'remove' and item or nil
  end
  return left
end

---@class vim.Option
---@field _name string
---@field _value any
---@field _info table
---@field _opts table
local Option = {}
Option.__index = Option

---@return any
function Option:get()
  return structured(self._info, self._value)
end

for operator, metamethod in pairs({ append = '__add', prepend = '__pow', remove = '__sub' }) do
  Option[metamethod] = function(self, operand)
    local value = combine(self._info, self._value, operand, operator)
    return setmetatable({ _name = self._name, _value = value, _info = self._info, _opts = self._opts }, Option)
  end
  Option[operator] = function(self, operand)
    self._value = flattened(self._info, combine(self._info, self._value, operand, operator))
    api.nvim_set_option_value(self._name, self._value, self._opts)
  end
end

---@param scope? 'local'|'global'
---@return table<string, vim.Option>
local function accessor(scope)
  local opts = { scope = scope }
  return setmetatable({}, {
    __index = function(_, name)
      local info = describe(name)
      local value = api.nvim_get_option_value(name, scope == 'local' and info.global_local and {} or opts)
      return setmetatable({ _name = name, _value = value, _info = info, _opts = opts }, Option)
    end,
    __newindex = function(_, name, value)
      if getmetatable(value) == Option then
        value = value._value
      end
      api.nvim_set_option_value(name, type(value) == 'table' and flattened(describe(name), value) or value, opts)
    end,
  })
end

return { opt = accessor(), opt_local = accessor('local'), opt_global = accessor('global') }
