-- Completion of Lua names, for the command line and for 'omnifunc'.
local M = {}

--- The names that can finish the dotted path at the end of `text`.
---@param text string
---@return string[] names
---@return integer offset Where in `text` the completed name starts, from 0.
function M._expand_pat(text)
  local path = text:match('[%w_.:]*$')
  local partial = path:match('[%w_]*$')
  local scope = _G
  for key in path:sub(1, #path - #partial):gmatch('[%w_]+') do
    scope = type(scope) == 'table' and vim.F.npcall(function()
      return scope[key]
    end)
  end
  local found = {}
  local function offer(names)
    for _, name in ipairs(names) do
      if type(name) == 'string' and vim.startswith(name, partial) and name:find('^[%a_][%w_]*$') then
        found[name] = (partial ~= '' or name:sub(1, 1) ~= '_') or nil
      end
    end
  end
  if type(scope) == 'table' then
    offer(vim.tbl_keys(scope))
    local inherited = (getmetatable(scope) or {}).__index
    offer(type(inherited) == 'table' and vim.tbl_keys(inherited) or {})
    if scope == vim then
      offer(vim._lazy_names())
    elseif scope == vim.fn then
      offer(vim.tbl_map(function(name)
        return name:match('[^(]*')
      end, vim.fn.getcompletion(partial, 'function')))
    elseif vim.list_contains({ vim.o, vim.go, vim.bo, vim.wo, vim.opt, vim.opt_local, vim.opt_global }, scope) then
      offer(vim.tbl_keys(vim.api.nvim_get_all_options_info()))
    end
  end
  local names = vim.tbl_keys(found)
  table.sort(names)
  return names, #text - #partial
end

---@type string[]
local matches = {}

--- An 'omnifunc' over the running Lua state.
---@param find_start 0|1
---@return integer|string[]
function M.lua_omnifunc(find_start)
  if find_start ~= 1 then
    return matches
  end
  local start
  matches, start = M._expand_pat(vim.api.nvim_get_current_line():sub(1, vim.api.nvim_win_get_cursor(0)[2]))
  return #matches > 0 and start or -1
end

return M
