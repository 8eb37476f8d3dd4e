-- Small containers.
local M = {}

--- A table that fills in missing keys, with more such tables unless `create` is given.
---@param create? fun(key: any): any
---@return table
function M.defaulttable(create)
  return setmetatable({}, {
    __index = function(t, key)
      if create then
        t[key] = create(key)
      else
        t[key] = M.defaulttable()
      end
      return rawget(t, key)
    end,
  })
end

--- A queue of bounded size, which drops its oldest item when full.
---@class vim.Ringbuf
---@field private items table<integer, any>
---@field private oldest integer
---@field private newest integer
---@field private capacity integer
local Ring = {}
Ring.__index = Ring

function Ring:clear()
  self.items, self.oldest, self.newest = {}, 1, 0
end

---@param item any
function Ring:push(item)
  self.newest = self.newest + 1
  self.items[self.newest] = item
  if self.newest - self.oldest >= self.capacity then
    self:pop()
  end
end

---@return any
function Ring:peek()
  return self.items[self.oldest]
end

---@return any
function Ring:pop()
  local item = self.items[self.oldest]
  if self.oldest <= self.newest then
    self.items[self.oldest] = nil
    self.oldest = self.oldest + 1
  end
  return item
end

Ring.__call = Ring.pop

--- A queue of limited size, with `push()`, `pop()`, `peek()` and `clear()`. The oldest item makes room.
---@param size integer
---@return vim.Ringbuf
function M.ringbuf(size)
  return setmetatable({ items = {}, oldest = 1, newest = 0, capacity = size }, Ring)
end

--- A table whose listed keys are the modules `root.KEY`, required on first use.
---@param root string
---@param listed table<string, any>
---@return table
function M._defer_require(root, listed)
  return setmetatable({ _submodules = listed }, {
    __index = function(t, key)
      if listed[key] ~= nil then
        t[key] = require(root .. '.' .. key)
        return t[key]
      end
    end,
  })
end

return M
