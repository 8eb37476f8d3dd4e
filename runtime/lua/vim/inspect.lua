-- `vim.inspect`: readable text for any value.

---@param name string
---@return table
local function marker(name)
  return setmetatable({}, {
    __tostring = function()
      return name
    end,
  })
end

--- `KEY` and `METATABLE` end the path that `opts.process` gets for a key or a metatable.
local M = { KEY = marker('inspect.KEY'), METATABLE = marker('inspect.METATABLE') }

local ESCAPES = { ['\a'] = 'a', ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't', ['\v'] = 'v' }
local RANKS = { number = 1, boolean = 2, string = 3, table = 4, ['function'] = 5, userdata = 6, thread = 7 }
local KEYWORDS = ' and break do else elseif end false for function goto if in local nil not or repeat return then true'
  .. ' until while '

---@param text string
---@return string
local function quoted(text)
  local escaped = text:gsub('\\', '\\\\'):gsub('(%c)(%d?)', function(control, digit)
    return '\\' .. (ESCAPES[control] or (digit == '' and '%d' or '%03d'):format(control:byte())) .. digit
  end)
  if escaped:find('"', 1, true) and not escaped:find("'", 1, true) then
    return "'" .. escaped .. "'"
  end
  return '"' .. escaped:gsub('"', '\\"') .. '"'
end

---@param left any
---@param right any
---@return boolean
local function key_before(left, right)
  local kind = type(left)
  if kind ~= type(right) then
    return (RANKS[kind] or 8) < (RANKS[type(right)] or 8)
  elseif kind == 'string' or kind == 'number' then
    return left < right
  end
  return tostring(left) < tostring(right)
end

--- A copy of `value` in which every key, value and metatable went through `process`.
---@param process fun(item: any, path: any[]): any
---@param value any
---@param path any[]
---@param copies table<table, table>
---@return any
local function processed(process, value, path, copies)
  if value == nil or copies[value] then
    return copies[value]
  end
  local result = process(value, path)
  if type(result) ~= 'table' then
    return result
  end
  local copy = {}
  copies[value] = copy
  local function below(...)
    return vim.list_extend(vim.list_slice(path), { ... })
  end
  for key, item in next, result do
    local new_key = processed(process, key, below(key, M.KEY), copies)
    if new_key ~= nil then
      copy[new_key] = processed(process, item, below(new_key), copies)
    end
  end
  local meta = processed(process, getmetatable(result), below(M.METATABLE), copies)
  return setmetatable(copy, type(meta) == 'table' and meta or nil)
end

---@param value any
---@param counts table<table, integer>
local function count_occurrences(value, counts)
  if type(value) == 'table' then
    counts[value] = (counts[value] or 0) + 1
    if counts[value] == 1 then
      for key, item in next, value do
        count_occurrences(key, counts)
        count_occurrences(item, counts)
      end
      count_occurrences(getmetatable(value), counts)
    end
  end
end

---@class vim.inspect.Opts
---@field depth? integer
---@field newline? string
---@field indent? string
---@field process? fun(item: any, path: any[]): any

---@param root any
---@param opts? vim.inspect.Opts
---@return string
function M.inspect(root, opts)
  opts = opts or {}
  if opts.process then
    root = processed(opts.process, root, {}, {})
  end
  local counts, numbers, last_number = {}, {}, {}
  count_occurrences(root, counts)
  local function number_of(value)
    if not numbers[value] then
      last_number[type(value)] = (last_number[type(value)] or 0) + 1
      numbers[value] = last_number[type(value)]
    end
    return numbers[value]
  end
  local function line_break(level)
    return (opts.newline or '\n') .. (opts.indent or '  '):rep(level)
  end

  local function show(value, level)
    local kind = type(value)
    if kind == 'string' then
      return quoted(value)
    elseif kind == 'number' or kind == 'boolean' or kind == 'nil' or kind == 'cdata' or value == vim.NIL then
      return tostring(value)
    elseif value == M.KEY or value == M.METATABLE then
      return tostring(value)
    elseif kind ~= 'table' or numbers[value] then
      return ('<%s %d>'):format(kind, number_of(value))
    elseif level >= (opts.depth or math.huge) then
      return '{...}'
    end
    local meta = getmetatable(value)
    if meta == vim._empty_dict_mt and next(value) == nil then
      return 'vim.empty_dict()'
    end
    local opening = counts[value] > 1 and ('<%d>{'):format(number_of(value)) or '{'
    local parts, keys = {}, {}
    while rawget(value, #parts + 1) ~= nil do
      parts[#parts + 1] = ' ' .. show(rawget(value, #parts + 1), level + 1)
    end
    local length = #parts
    for key in next, value do
      if type(key) ~= 'number' or key < 1 or key > length or key % 1 ~= 0 then
        keys[#keys + 1] = key
      end
    end
    table.sort(keys, key_before)
    for _, key in ipairs(keys) do
      local bare = type(key) == 'string' and key:find('^[%a_][%w_]*$') and not KEYWORDS:find(' ' .. key .. ' ')
      local label = bare and key or '[' .. show(key, level + 1) .. ']'
      parts[#parts + 1] = line_break(level + 1) .. label .. ' = ' .. show(rawget(value, key), level + 1)
    end
    if type(meta) == 'table' then
      parts[#parts + 1] = line_break(level + 1) .. '<metatable> = ' .. show(meta, level + 1)
    end
    local closing = #parts > length and line_break(level) or length > 0 and ' ' or ''
    return opening .. table.concat(parts, ',') .. closing .. '}'
  end
  return show(root, 0)
end

return setmetatable(M, {
  __call = function(_, value, opts)
    return M.inspect(value, opts)
  end,
})
