-- `vim.iter`: pipelines over tables and iterator functions.
--
-- A pipeline over a function pulls values through a chain of closures. One over a list holds the remaining items, and
-- so can also work from the back; an item of several values is held as a `Tuple`.

local Tuple = {}

---@param ... any
---@return any
local function to_item(...)
  local count = select('#', ...)
  if count > 1 then
    return setmetatable({ n = count, ... }, Tuple)
  end
  return (...)
end

---@param item any
---@return any ...
local function from_item(item)
  if getmetatable(item) == Tuple then
    return unpack(item, 1, item.n)
  end
  return item
end

--- Like `to_item`, but nil when the first value is nil, which ends an iteration.
---@param first any
---@param ... any
---@return any
local function item_or_end(first, ...)
  if first ~= nil then
    return to_item(first, ...)
  end
end

---@param wanted any A value, or a function that recognises one.
---@return function
local function as_predicate(wanted)
  if type(wanted) == 'function' then
    return wanted
  end
  return function(value)
    return value == wanted
  end
end

---@class Iter
---@field private pull fun(self: Iter): any The next item, or nil.
---@operator call: any
local Iter = {}
Iter.__index = Iter

---@return any ...
function Iter:next()
  return from_item(self:pull())
end

--- Replaces each item by what `transform` returns, and drops those for which that is nil.
---@param transform function
---@return Iter
function Iter:map(transform)
  local pull = self.pull
  function self.pull()
    for item in pull, self do
      local result = to_item(transform(from_item(item)))
      if from_item(result) ~= nil then
        return result
      end
    end
  end
  return self
end

---@param keep fun(...): boolean
---@return Iter
function Iter:filter(keep)
  return self:map(function(...)
    if keep(...) then
      return ...
    end
  end)
end

--- Puts a count in front of each item.
---@return Iter
function Iter:enumerate()
  local count = 0
  return self:map(function(...)
    count = count + 1
    return count, ...
  end)
end

---@param count integer
---@return Iter
function Iter:take(count)
  local pull = self.pull
  function self.pull()
    count = count - 1
    if count >= 0 then
      return pull(self)
    end
  end
  return self
end

---@param count integer
---@return Iter
function Iter:skip(count)
  for _ = 1, count do
    if self:pull() == nil then
      break
    end
  end
  return self
end

---@param visit function
function Iter:each(visit)
  for item in self.pull, self do
    visit(from_item(item))
  end
end

--- The remaining items as a list; an item of several values becomes a list.
---@return any[]
function Iter:totable()
  local list = {}
  for item in self.pull, self do
    list[#list + 1] = getmetatable(item) == Tuple and { from_item(item) } or item
  end
  return list
end

---@param separator string
---@return string
function Iter:join(separator)
  return table.concat(self:totable(), separator)
end

---@generic A
---@param accumulated A
---@param step fun(accumulated: A, ...): A
---@return A
function Iter:fold(accumulated, step)
  for item in self.pull, self do
    accumulated = step(accumulated, from_item(item))
  end
  return accumulated
end

---@param wanted any A value, or a function that recognises one.
---@return any ...
function Iter:find(wanted)
  wanted = as_predicate(wanted)
  for item in self.pull, self do
    if wanted(from_item(item)) then
      return from_item(item)
    end
  end
  return nil
end

---@param holds fun(...): boolean
---@return boolean
function Iter:any(holds)
  return self:find(holds) ~= nil
end

---@param holds fun(...): boolean
---@return boolean
function Iter:all(holds)
  return not self:any(function(...)
    return not holds(...)
  end)
end

--- The nth item; over a list, a negative `n` counts from the back.
---@param n integer
---@return any ...
function Iter:nth(n)
  if n > 0 then
    return self:skip(n - 1):next()
  elseif n < 0 then
    return self:rskip(-n - 1):pop()
  end
end

---@return any ...
function Iter:last()
  local last
  for item in self.pull, self do
    last = item
  end
  return from_item(last)
end

for name in ('rev peek pop rpeek rfind rskip slice flatten'):gmatch('%S+') do
  Iter[name] = function()
    error(name .. '() requires an array-like table', 2)
  end
end

---@class ListIter: Iter
---@field private items any[]
---@field private front integer
---@field private back integer
local List = setmetatable({}, Iter)
List.__index = List

---@param items any[]
---@return ListIter
function List:hold(items)
  self.items, self.front, self.back = items, 1, #items
  return self
end

function List:pull()
  if self.front <= self.back then
    self.front = self.front + 1
    return self.items[self.front - 1]
  end
end

--- Replaces each item by what a function gives for it. Nil drops the item.
function List:map(transform)
  local results = {}
  for index = self.front, self.back do
    local result = to_item(transform(from_item(self.items[index])))
    if from_item(result) ~= nil then
      results[#results + 1] = result
    end
  end
  return self:hold(results)
end

--- Keeps the first items.
function List:take(count)
  self.back = math.min(self.back, self.front + count - 1)
  return self
end

--- Reverses a list.
---@return Iter
function List:rev()
  local reversed = {}
  for index = self.back, self.front, -1 do
    reversed[#reversed + 1] = self.items[index]
  end
  return self:hold(reversed)
end

--- Replaces lists by their items, down to a depth.
---@param depth? integer
---@return Iter
function List:flatten(depth)
  local flat = {}
  local function add(value, levels)
    if levels == 0 or type(value) ~= 'table' then
      flat[#flat + 1] = value
    elseif not vim.isarray(value) then
      error('flatten() requires an array-like table', 0)
    else
      for _, inner in vim.spairs(value) do
        add(inner, levels - 1)
      end
    end
  end
  for item in self.pull, self do
    add(getmetatable(item) == Tuple and { from_item(item) } or item, depth or 1)
  end
  return self:hold(flat)
end

--- The next item, without taking it.
---@return any ...
function List:peek()
  if self.front <= self.back then
    return from_item(self.items[self.front])
  end
end

--- The last item of a list, without taking it.
---@return any ...
function List:rpeek()
  if self.front <= self.back then
    return from_item(self.items[self.back])
  end
end

--- Takes the last item of a list.
---@return any ...
function List:pop()
  if self.front <= self.back then
    self.back = self.back - 1
    return from_item(self.items[self.back + 1])
  end
end

--- Finds from the end of a list.
---@param wanted any
---@return any ...
function List:rfind(wanted)
  wanted = as_predicate(wanted)
  while self.front <= self.back do
    if wanted(self:rpeek()) then
      return self:pop()
    end
    self.back = self.back - 1
  end
  return nil
end

--- Drops items from the end of a list.
---@param count integer
---@return Iter
function List:rskip(count)
  self.back = self.back - math.max(count, 0)
  return self
end

--- Keeps the items between two indexes.
---@param first integer
---@param last integer
---@return Iter
function List:slice(first, last)
  return self:take(last):skip(first - 1)
end

Iter.__call, List.__call = Iter.next, Iter.next

---@param step function
---@param state any
---@param control any
---@return Iter
local function over_function(step, state, control)
  local function pull()
    local item = item_or_end(step(state, control))
    control = from_item(item)
    return item
  end
  return setmetatable({ pull = pull }, Iter)
end

---@param source table|function
---@return Iter
local function new(_, source, ...)
  local meta = type(source) == 'table' and getmetatable(source)
  if meta == Iter or meta == List then
    return source
  elseif vim.is_callable(source) then
    return over_function(source, ...)
  elseif type(source) ~= 'table' then
    error('src must be a table or function', 2)
  elseif vim.islist(source) then
    return setmetatable({}, List):hold(vim.list_slice(source))
  elseif not vim.isarray(source) then
    return over_function(pairs(source))
  end
  local items = {}
  for _, value in vim.spairs(source) do
    items[#items + 1] = value
  end
  return setmetatable({}, List):hold(items)
end

return setmetatable({}, { __call = new })
