-- Helpers for functions.
local M = {}

--- Remembers the results of `compute`. The result has a method `clear(…)` that forgets one call, or all.
---@param hash integer|string|function The argument to key on, 'concat', 'concat-N', or a function that gives the key.
---@param compute function
---@param strong? boolean Keep results from the garbage collector.
---@return table
function M._memoize(hash, compute, strong)
  local key_of = hash
  if type(hash) == 'number' then
    key_of = function(...)
      return (select(hash, ...))
    end
  elseif type(hash) == 'string' then
    local count = tonumber(hash:match('^concat%-(%d+)$'))
    key_of = function(...)
      return table.concat({ ... }, '%%', 1, count)
    end
  end
  local meta = { __mode = not strong and 'kv' or nil }
  local results = setmetatable({}, meta)
  local function clear(_, ...)
    if select('#', ...) == 0 then
      results = setmetatable({}, meta)
    else
      results[key_of(...)] = nil
    end
  end
  return setmetatable({ clear = clear }, {
    __call = function(_, ...)
      local key = key_of(...)
      local packed = results[key] or vim.F.pack_len(compute(...))
      results[key] = packed
      return unpack(packed, 1, packed.n)
    end,
  })
end

return M
