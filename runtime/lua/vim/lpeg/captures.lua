-- Turns the marks that a match left into captured values.

---@alias vim.lpeg.Values { n: integer, [integer]: any }

---@param values vim.lpeg.Values
---@param ... any
local function push(values, ...)
  for index = 1, select('#', ...) do
    values[values.n + index] = select(index, ...)
  end
  values.n = values.n + select('#', ...)
end

--- For each kind of capture, a function that adds the values of `state.marks[index]`.
---@type table<string, fun(values: vim.lpeg.Values, state: vim.lpeg.State, index: integer, mark: table)>
local producers = {}

--- The values of the marks `first` to `last` that are not nested in each other.
---@param state vim.lpeg.State
---@param first integer
---@param last integer
---@return vim.lpeg.Values
local function evaluate(state, first, last)
  local values = { n = 0 }
  while first <= last do
    local mark = state.marks[first]
    producers[mark.capture](values, state, first, mark)
    first = mark.last + 1
  end
  return values
end

--- Iterates over the index and mark of each capture directly inside one.
---@param state vim.lpeg.State
---@param index integer
---@return fun(): integer?, table?
local function children(state, index)
  local upcoming = index + 1
  return function()
    local current = upcoming
    if current <= state.marks[index].last then
      upcoming = state.marks[current].last + 1
      return current, state.marks[current]
    end
  end
end

---@param state vim.lpeg.State
---@param mark table
---@return string
local function text_of(state, mark)
  return state.subject:sub(mark.from, mark.to - 1)
end

--- The values inside a capture, or its text if there are none.
---@param state vim.lpeg.State
---@param index integer
---@return any ...
local function inside(state, index)
  local values = evaluate(state, index + 1, state.marks[index].last)
  if values.n == 0 then
    return text_of(state, state.marks[index])
  end
  return unpack(values, 1, values.n)
end

function producers.simple(values, state, index, mark)
  local nested = evaluate(state, index + 1, mark.last)
  push(values, text_of(state, mark), unpack(nested, 1, nested.n))
end

function producers.position(values, _, _, mark)
  push(values, mark.from)
end

function producers.constant(values, _, _, mark)
  push(values, unpack(mark.value, 1, mark.value.n))
end

function producers.argument(values, state, _, mark)
  if mark.value > state.arguments.n then
    error('reference to absent extra argument #' .. mark.value, 0)
  end
  push(values, state.arguments[mark.value])
end

function producers.group(values, state, index, mark)
  if mark.value == nil then
    push(values, inside(state, index))
  end
end

function producers.back(values, state, index, mark)
  -- The latest complete group of that name that is not hidden inside another complete capture.
  local found
  local at = 1
  while at < index do
    local earlier = state.marks[at]
    local complete = earlier.last and earlier.last < index
    found = complete and earlier.capture == 'group' and earlier.value == mark.value and at or found
    at = complete and earlier.last + 1 or at + 1
  end
  push(values, inside(state, found or error(("back reference '%s' not found"):format(tostring(mark.value)), 0)))
end

function producers.table(values, state, index)
  local collected, named = { n = 0 }, {}
  for at, child in children(state, index) do
    if child.capture == 'group' and child.value ~= nil then
      named[child.value] = inside(state, at)
    else
      producers[child.capture](collected, state, at, child)
    end
  end
  collected.n = nil
  for name, value in pairs(named) do
    collected[name] = value
  end
  push(values, collected)
end

function producers.call(values, state, index, mark)
  push(values, mark.value(inside(state, index)))
end

function producers.query(values, state, index, mark)
  local found = mark.value[inside(state, index)]
  if found ~= nil then
    push(values, found)
  end
end

function producers.select(values, state, index, mark)
  if mark.value > select('#', inside(state, index)) then
    error(("no capture '%d'"):format(mark.value), 0)
  elseif mark.value > 0 then
    push(values, (select(mark.value, inside(state, index))))
  end
end

function producers.format(values, state, index, mark)
  local nested = evaluate(state, index + 1, mark.last)
  nested[0] = text_of(state, mark)
  local text = mark.value:gsub('%%(.)', function(character)
    local number = tonumber(character)
    return not number and character or nested[number] or error(('invalid capture index (%d)'):format(number), 0)
  end)
  push(values, text)
end

function producers.substitution(values, state, index, mark)
  local parts, at = {}, mark.from
  for child_index, child in children(state, index) do
    local replacement = evaluate(state, child_index, child_index)
    if replacement.n > 0 then
      local kind = type(replacement[1])
      assert(kind == 'string' or kind == 'number', ('invalid replacement value (a %s)'):format(kind))
      parts[#parts + 1] = state.subject:sub(at, child.from - 1) .. replacement[1]
      at = child.to
    end
  end
  push(values, table.concat(parts) .. state.subject:sub(at, mark.to - 1))
end

function producers.fold(values, state, index, mark)
  local total
  for at in children(state, index) do
    local each = evaluate(state, at, at)
    total = total and { (mark.value(total[1], unpack(each, 1, each.n))) } or { each[1] }
  end
  push(values, (total or error('no initial value for fold capture', 0))[1])
end

function producers.accumulator(values, state, index, mark)
  assert(values.n > 0, 'no previous value for accumulator capture')
  values[values.n] = mark.value(values[values.n], inside(state, index))
end

return evaluate
