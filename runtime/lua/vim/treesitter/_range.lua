-- Arithmetic on ranges of four numbers, or of six with byte offsets. Plugins require this module by its name.

local M = {}

---@return number Negative if the first position comes first, and zero if both are the same.
local function compare(row, column, other_row, other_column)
  return row ~= other_row and row - other_row or column - other_column
end

--- Each compares two positions, given as four numbers.
M.cmp_pos = setmetatable({}, {
  __call = function(_, ...)
    return math.max(-1, math.min(compare(...), 1))
  end,
})
for name, signs in pairs({ lt = '<', le = '<=', gt = '>', ge = '>=', eq = '=', ne = '<>' }) do
  M.cmp_pos[name] = function(...)
    return signs:find(({ '<', '=', '>' })[M.cmp_pos(...) + 2], 1, true) ~= nil
  end
end

---@param range any
---@return boolean
function M.validate(range)
  return type(range) == 'table' and (#range == 4 or #range == 6) and vim.iter(range):all(tonumber)
end

---@type fun(range: integer[]): integer, integer, integer, integer
M.unpack4 = vim.treesitter.get_node_range

---@type fun(range: integer[]): integer, integer, integer, integer, integer, integer
M.unpack6 = unpack

---@type fun(outer: integer[], inner: integer[]): boolean
M.contains = vim.treesitter.node_contains

--- Whether two ranges share any text.
---@param one integer[]
---@param other integer[]
---@return boolean
function M.intercepts(one, other)
  local top, left, bottom, right = M.unpack4(one)
  local start_row, start_col, end_row, end_col = M.unpack4(other)
  return compare(top, left, end_row, end_col) < 0 and compare(bottom, right, start_row, start_col) > 0
end

---@param source integer|string
---@param range integer[]
---@return integer[]
function M.add_bytes(source, range)
  return #range == 6 and range or vim.treesitter.get_range(nil, source, { range = range })
end

return M
