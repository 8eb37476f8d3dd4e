-- Helpers for tables and lists.
local M = {}

--- Raises an error at the caller of a helper when `value` is not a table.
---@param name string
---@param value any
local function expect_table(name, value)
  if type(value) ~= 'table' then
    error(('%s: expected table, got %s'):format(name, type(value)), 3)
  end
end

--- Whether a value is a function, or a table that can be called.
---@param value any
---@return boolean
function M.is_callable(value)
  local meta = getmetatable(value)
  return type(value) == 'function' or (type(meta) == 'table' and type(rawget(meta, '__call')) == 'function')
end

---@param value any
local function expect_callable(value)
  if not M.is_callable(value) then
    error('func: expected callable, got ' .. type(value), 3)
  end
end

--- The keys of a table, in any order.
---@generic K
---@param t table<K, any>
---@return K[]
function M.tbl_keys(t)
  expect_table('t', t)
  local list = {}
  for key in pairs(t) do
    list[#list + 1] = key
  end
  return list
end

--- The values of a table, in any order.
---@generic V
---@param t table<any, V>
---@return V[]
function M.tbl_values(t)
  expect_table('t', t)
  local list = {}
  for _, value in pairs(t) do
    list[#list + 1] = value
  end
  return list
end

--- A table with the same keys, whose values went through `transform`.
---@param transform fun(value: any): any
---@param t table
---@return table
function M.tbl_map(transform, t)
  expect_callable(transform)
  expect_table('t', t)
  local mapped = {}
  for key, value in pairs(t) do
    mapped[key] = transform(value)
  end
  return mapped
end

--- A list of the values that `keep` accepts.
---@param keep fun(value: any): boolean
---@param t table
---@return any[]
function M.tbl_filter(keep, t)
  expect_callable(keep)
  expect_table('t', t)
  local kept = {}
  for _, value in pairs(t) do
    if keep(value) then
      kept[#kept + 1] = value
    end
  end
  return kept
end

--- Whether a table has a value, or one for which a function holds.
---@param t table
---@param wanted any A value, or with `opts.predicate` a function that recognises one.
---@param opts? { predicate?: boolean }
---@return boolean
function M.tbl_contains(t, wanted, opts)
  expect_table('t', t)
  local by_predicate = opts and opts.predicate
  if by_predicate then
    expect_callable(wanted)
  end
  for _, value in pairs(t) do
    if by_predicate and wanted(value) or not by_predicate and value == wanted then
      return true
    end
  end
  return false
end

--- Whether a list has a value.
---@param list any[]
---@param wanted any
---@return boolean
function M.list_contains(list, wanted)
  expect_table('t', list)
  for _, value in ipairs(list) do
    if value == wanted then
      return true
    end
  end
  return false
end

--- Whether a table has no keys.
---@param t table
---@return boolean
function M.tbl_isempty(t)
  expect_table('t', t)
  return next(t) == nil
end

--- The number of keys in a table.
---@param t table
---@return integer
function M.tbl_count(t)
  expect_table('t', t)
  local size = 0
  for _ in pairs(t) do
    size = size + 1
  end
  return size
end

--- Whether the keys are exactly 1 to n.
---@param t any
---@return boolean
function M.islist(t)
  if type(t) ~= 'table' then
    return false
  end
  local size = 0
  for _ in pairs(t) do
    size = size + 1
    if t[size] == nil then
      return false
    end
  end
  return size > 0 or getmetatable(t) ~= vim._empty_dict_mt
end

--- Whether all keys are integers, with gaps or not.
---@param t any
---@return boolean
function M.isarray(t)
  if type(t) ~= 'table' then
    return false
  end
  for key in pairs(t) do
    if type(key) ~= 'number' or key % 1 ~= 0 then
      return false
    end
  end
  return next(t) ~= nil or getmetatable(t) ~= vim._empty_dict_mt
end

M.tbl_islist = M.islist

--- Lists replace each other as a whole; only dictionaries and empty tables merge.
---@param value any
---@return boolean
local function merges(value)
  return type(value) == 'table' and (next(value) == nil or not M.islist(value))
end

---@param behavior 'error'|'keep'|'force'
---@param deep boolean
---@param sources table
---@param count integer
---@return table
local function merge(behavior, deep, sources, count)
  local merged = {}
  if getmetatable(sources[1]) == vim._empty_dict_mt then
    setmetatable(merged, vim._empty_dict_mt)
  end
  for index = 1, count do
    for key, new in pairs(sources[index]) do
      local old = merged[key]
      if deep and merges(new) and merges(old) then
        merged[key] = merge(behavior, true, { old, new }, 2)
      elseif old == nil or behavior == 'force' then
        merged[key] = new
      elseif behavior == 'error' then
        error('key found in more than one map: ' .. tostring(key), 0)
      end
    end
  end
  return merged
end

---@param deep boolean
---@return fun(behavior: 'error'|'keep'|'force', ...: table): table
local function extender(deep)
  return function(behavior, ...)
    if behavior ~= 'force' and behavior ~= 'keep' and behavior ~= 'error' then
      error('invalid "behavior": ' .. tostring(behavior), 2)
    end
    local sources, count = { ... }, select('#', ...)
    if count < 2 then
      error(('wrong number of arguments (given %d, expected at least 3)'):format(count + 1), 2)
    end
    for index = 1, count do
      expect_table('after the second argument', sources[index])
    end
    return merge(behavior, deep, sources, count)
  end
end

M.tbl_extend = extender(false)
M.tbl_deep_extend = extender(true)

--- Whether two values are equal, with tables compared by their contents.
---@param left any
---@param right any
---@return boolean
function M.deep_equal(left, right)
  if left == right then
    return true
  elseif type(left) ~= 'table' or type(right) ~= 'table' then
    return false
  end
  for key in pairs(right) do
    if left[key] == nil then
      return false
    end
  end
  for key, value in pairs(left) do
    if not M.deep_equal(value, right[key]) then
      return false
    end
  end
  return true
end

---@param value any
---@param copies? table<table, table>
---@return any
local function copy_of(value, copies)
  local kind = type(value)
  if kind ~= 'table' then
    if kind == 'thread' or kind == 'userdata' and value ~= vim.NIL then
      error('Cannot deepcopy object of type ' .. kind, 0)
    end
    return value
  elseif copies and copies[value] then
    return copies[value]
  end
  local copy = {}
  if copies then
    copies[value] = copy
  end
  for key, item in pairs(value) do
    copy[copy_of(key, copies)] = copy_of(item, copies)
  end
  return setmetatable(copy, getmetatable(value))
end

--- A copy of a value and of every table in it.
---@generic T
---@param value T
---@param noref? boolean Copy a table each time that it occurs; cycles then fail.
---@return T
function M.deepcopy(value, noref)
  return copy_of(value, not noref and {} or nil)
end

--- Follows keys into nested tables; nil where the way ends early.
---@param t table
---@param ... any
---@return any
function M.tbl_get(t, ...)
  local count = select('#', ...)
  for index = 1, count do
    if index > 1 and type(t) ~= 'table' then
      return nil
    end
    t = t[select(index, ...)]
  end
  if count == 0 then
    return nil
  end
  return t
end

--- Appends the items of one list to another, which it returns.
---@generic T: table
---@param target T
---@param source any[]
---@param first? integer
---@param last? integer
---@return T
function M.list_extend(target, source, first, last)
  expect_table('dst', target)
  expect_table('src', source)
  for index = first or 1, last or #source do
    target[#target + 1] = source[index]
  end
  return target
end

--- A copy of the items between two indexes.
---@generic T
---@param list T[]
---@param first? integer
---@param last? integer
---@return T[]
function M.list_slice(list, first, last)
  return M.list_extend({}, list, first, last)
end

---@deprecated
---@param nested table
---@return any[]
function M.tbl_flatten(nested)
  local flat = {}
  local function visit(list)
    for index = 1, #list do
      local value = list[index]
      if type(value) == 'table' then
        visit(value)
      elseif value then
        flat[#flat + 1] = value
      end
    end
  end
  visit(nested)
  return flat
end

--- Like `pairs`, in the order of the keys.
---@param t table
---@return fun(): any, any
---@return table
function M.spairs(t)
  local keys, at = M.tbl_keys(t), 0
  table.sort(keys)
  local function step()
    at = at + 1
    if keys[at] ~= nil then
      return keys[at], t[keys[at]]
    end
  end
  return step, t
end

---@deprecated
---@param t table
---@return table
function M.tbl_add_reverse_lookup(t)
  for _, key in ipairs(M.tbl_keys(t)) do
    if t[t[key]] then
      error(('The reverse lookup found an existing value for %q'):format(tostring(t[key])), 2)
    end
    t[t[key]] = key
  end
  return t
end

---@param value any
---@return any[]
function M._ensure_list(value)
  return type(value) == 'table' and value or { value }
end

return M
