-- `vim.cmd`, and other thin wrappers of the API.
local M = {}
local api = vim.api

--- Runs Vimscript given as text, or one command given as the table of `nvim_cmd()`. `vim.cmd.NAME(…)` runs `:NAME`.
---@overload fun(command: string|table): string
M.cmd = setmetatable({}, {
  __call = function(_, command)
    if type(command) == 'table' then
      return api.nvim_cmd(command, {})
    end
    api.nvim_exec2(command, {})
    return ''
  end,
  __index = function(cache, name)
    cache[name] = function(...)
      local command = { args = { ... } }
      if select('#', ...) == 1 and type(...) == 'table' then
        command.args = {}
        for key, value in pairs(...) do
          (type(key) == 'number' and command.args or command)[key] = value
        end
      end
      command.cmd = name
      return api.nvim_cmd(command, {})
    end
    return cache[name]
  end,
})

--- Turns key notation such as `<CR>` into the keys.
---@param notation string
---@return string
function M.keycode(notation)
  return api.nvim_replace_termcodes(notation, true, true, true)
end

---@param buffer? integer
---@return integer
function M._resolve_bufnr(buffer)
  vim.validate('bufnr', buffer, 'number', true)
  return (buffer or 0) == 0 and api.nvim_get_current_buf() or buffer
end

---@param name string
---@return function
function M.funcref(name)
  return vim.fn[name]
end

--- The columns that a selection covers on each line; -1 is the end of the line.
---@deprecated
---@param buffer integer
---@param from integer[]|string
---@param to integer[]|string
---@param regtype string
---@param inclusive boolean
---@return table<integer, integer[]>
function M.region(buffer, from, to, regtype, inclusive)
  local function position(at)
    return type(at) == 'string' and vim.fn.getpos(at) or { buffer, at[1] + 1, at[2] + 1, 0 }
  end
  local region = {}
  api.nvim_buf_call(buffer, function()
    local parts = vim.fn.getregionpos(position(from), position(to), { type = regtype, exclusive = not inclusive })
    for index, part in ipairs(parts) do
      local whole = regtype == 'V' or regtype == 'v' and index < #parts
      region[part[1][2] - 1] = { math.max(part[1][3] - 1, 0), whole and -1 or part[2][3] }
    end
  end)
  return region
end

return M
