-- Functions, classes and parameters as text objects, from the `textobjects` query.

local api = vim.api

local M = {}

--- The smallest object around the cursor (with a count, a larger one), or else the next one in the line.
---@param name string
---@param extent 'inner'|'outer'
---@return TSNode?
local function find(name, extent)
  local parser, cursor = vim.treesitter.get_parser(0), api.nvim_win_get_cursor(0)
  local query, row, around, ahead = vim.treesitter.query.get(parser:lang(), 'textobjects'), cursor[1] - 1, {}, nil
  for _, match in query:iter_matches(parser:parse()[1]:root(), 0, row, row + 1) do
    local nodes = {}
    for id, list in pairs(match) do
      nodes[query.captures[id]] = list[1]
    end
    local whole = nodes[name .. '.outer'] or nodes[name .. '.inner']
    local entry = whole
      and not whole:extra()
      and { whole = whole, node = extent == 'outer' and whole or nodes[name .. '.inner'] }
    if entry and vim.treesitter.is_in_node_range(whole, row, cursor[2]) then
      around[#around + 1] = entry
    elseif entry and whole:start() == row and select(2, whole:start()) > cursor[2] then
      ahead = ahead or entry
    end
  end
  table.sort(around, function(a, b)
    return a.whole:byte_length() < b.whole:byte_length()
  end)
  return (around[math.min(vim.v.count1, #around)] or ahead or {}).node
end

--- The range of an object: a body without its braces, and an outer parameter with its comma.
---@param node TSNode
---@param name string
---@param extent 'inner'|'outer'
---@return integer[]?
local function range_of(node, name, extent)
  local range, count = { node:range() }, node:child_count()
  if name == 'parameter' then
    local after, before = node:next_sibling(), node:prev_sibling()
    if extent == 'outer' and after and after:type() == ',' and after:next_named_sibling() then
      range[3], range[4] = after:next_named_sibling():start()
    elseif extent == 'outer' and before and before:type() == ',' then
      range[1], range[2] = before:start()
    end
  elseif extent == 'inner' and count > 0 and node:child(0):type() == '{' then
    if count == 2 then
      return nil
    end
    range[1], range[2] = node:child(1):start()
    range[3], range[4] = node:child(count - 2):end_()
  end
  return range
end

--- Selects an object. One that fills its lines is selected by lines.
---@param name string
---@param extent 'inner'|'outer'
function M.select(name, extent)
  local node = find(name, extent)
  local top, left, bottom, right = unpack(node and range_of(node, name, extent) or {})
  if not top then
    return
  elseif right == 0 and bottom > top then
    bottom, right = bottom - 1, #vim.fn.getline(bottom)
  end
  local fills_lines = not (vim.fn.getline(top + 1):sub(1, left) .. vim.fn.getline(bottom + 1):sub(right + 1)):find(
    '%S'
  )
  local mode = name ~= 'parameter' and extent == 'outer' and fills_lines and 'V' or 'v'
  if vim.fn.mode() ~= mode then
    vim.cmd('normal! ' .. mode)
  end
  api.nvim_win_set_cursor(0, { top + 1, left })
  vim.cmd('normal! o')
  api.nvim_win_set_cursor(0, { bottom + 1, math.max(vim.o.selection == 'exclusive' and right or right - 1, 0) })
end

--- The keys that select an object, or that cancel the operator if there is none.
---@param name string
---@param extent 'inner'|'outer'
---@return string
function M.keys(name, extent)
  local node = find(name, extent)
  if node and range_of(node, name, extent) then
    return ("<Cmd>lua require('nerve.ide.textobjects').select('%s', '%s')<CR>"):format(name, extent)
  end
  return vim.fn.mode(1):find('^no') and '<Esc>' or ''
end

return M
