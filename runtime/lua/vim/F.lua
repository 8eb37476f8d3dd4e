-- Helpers for nil and for variable numbers of values.
local M = {}

--- The first argument that is not nil.
---@param ... any
---@return any
function M.if_nil(...)
  for index = 1, select('#', ...) do
    local value = select(index, ...)
    if value ~= nil then
      return value
    end
  end
  return nil
end

---@param ok boolean
---@param ... any
---@return any ...
function M.ok_or_nil(ok, ...)
  if ok then
    return ...
  end
end

--- Calls a function, and gives nothing if it fails.
---@param callback function
---@param ... any
---@return any ...
function M.npcall(callback, ...)
  return M.ok_or_nil(pcall(callback, ...))
end

---@param callback function
---@return function
function M.nil_wrap(callback)
  return function(...)
    return M.npcall(callback, ...)
  end
end

---@param ... any
---@return { n: integer, [integer]: any }
function M.pack_len(...)
  return { n = select('#', ...), ... }
end

---@param packed { n: integer, [integer]: any }
---@return any ...
function M.unpack_len(packed)
  return unpack(packed, 1, packed.n)
end

return M
