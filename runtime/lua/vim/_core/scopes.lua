-- Variables, environment variables and options as Lua tables.
local M = {}
local api = vim.api

---@param scope 'g'|'b'|'w'|'t'|'v'
---@param handle? integer
---@return table
local function variables(scope, handle)
  return setmetatable({}, {
    __index = function(_, key)
      if type(key) == 'number' and not handle then
        return variables(scope, key)
      end
      return vim._getvar(scope, handle or 0, key)
    end,
    __newindex = function(_, key, value)
      vim._setvar(scope, handle or 0, key, value)
    end,
  })
end

M.g, M.v = variables('g', 0), variables('v', 0)
M.b, M.w, M.t = variables('b'), variables('w'), variables('t')

M.env = setmetatable({}, {
  __index = function(_, name)
    return vim._getenv(name)
  end,
  __newindex = function(_, name, value)
    vim._setenv(name, value ~= nil and value ~= vim.NIL and tostring(value) or nil)
  end,
})

--- Options read and written with the API's `opts`. A number as key gives the table that `narrow` makes for it.
---@param opts table
---@param narrow? fun(handle: integer): table
---@return table
local function options(opts, narrow)
  return setmetatable({}, {
    __index = function(_, name)
      if narrow and type(name) == 'number' then
        return narrow(name)
      elseif not opts.scope then
        return api.nvim__get_option(name, opts.buf, opts.win)
      end
      return api.nvim_get_option_value(name, opts)
    end,
    __newindex = function(_, name, value)
      return api.nvim_set_option_value(name, value, opts)
    end,
  })
end

M.o = options({})
M.go = options({ scope = 'global' })
M.bo = options({ buf = 0 }, function(buffer)
  return options({ buf = buffer })
end)
M.wo = options({ win = 0 }, function(window)
  return options({ win = window }, function(buffer)
    if buffer ~= 0 then
      error('only bufnr=0 is supported', 3)
    end
    return options({ win = window, scope = 'local' })
  end)
end)

return M
