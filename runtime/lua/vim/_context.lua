-- Snapshots of registers, jumps, buffers, variables and functions, and the stack of them.
--
-- As in Neovim, each part of a snapshot is a list of strings that only `load` needs to understand.
local M = {}
local fn = vim.fn

--- For each part, a function that lists its items, and one that restores an item.
---@type table<string, { save: fun(): any[], restore: fun(item: any) }>
local parts = {}

parts.regs = {
  save = function()
    return vim.iter(('0123456789abcdefghijklmnopqrstuvwxyz-'):gmatch('.'))
      :map(function(name)
        return fn.getreg(name) ~= '' and { name, fn.getreg(name, 1, true), fn.getregtype(name) } or nil
      end)
      :totable()
  end,
  restore = function(item)
    fn.setreg(unpack(item))
  end,
}

parts.jumps = {
  save = function()
    return vim.tbl_map(function(jump)
      return { vim.api.nvim_buf_get_name(jump.bufnr), jump.lnum, jump.col }
    end, fn.getjumplist()[1])
  end,
  restore = function(item)
    if item[1] == vim.api.nvim_buf_get_name(0) then
      local view = fn.winsaveview()
      fn.cursor(item[2], item[3] + 1)
      vim.cmd("normal! m'")
      fn.winrestview(view)
    end
  end,
}

parts.bufs = {
  save = function()
    return vim.iter(fn.getbufinfo({ buflisted = 1 }))
      :map(function(buffer)
        return buffer.name ~= '' and buffer.name or nil
      end)
      :totable()
  end,
  restore = function(name)
    vim.bo[fn.bufadd(name)].buflisted = true
  end,
}

parts.gvars = {
  save = function()
    return vim.iter(fn.eval('items(g:)')):filter(function(item)
      return (pcall(vim.mpack.encode, item))
    end):totable()
  end,
  restore = function(item)
    pcall(vim.api.nvim_set_var, item[1], item[2])
  end,
}

--- The source of the functions whose names match.
---@param pattern string
---@return string[]
local function functions(pattern)
  local sources = {}
  for name in fn.execute('function'):gmatch('function ([^(]+)') do
    if name:find(pattern) then
      local listing = vim.trim(fn.execute('function ' .. name)):gsub('\n%d+', '\n')
      sources[#sources + 1] = listing:gsub('^function', 'function!')
    end
  end
  return sources
end

for name, pattern in pairs({ funcs = '^[^<]', sfuncs = '^<SNR>' }) do
  parts[name] = {
    save = function()
      return functions(pattern)
    end,
    restore = vim.cmd,
  }
end

---@param types? string[] All by default.
---@return table<string, string[]>
function M.get(types)
  local context = { regs = {}, jumps = {}, bufs = {}, gvars = {}, funcs = {} }
  for _, name in ipairs(type(types) == 'table' and #types > 0 and types or vim.tbl_keys(parts)) do
    local part = parts[name] or error(("Invalid 'type': '%s'"):format(name), 0)
    vim.list_extend(context[name:gsub('^s', '')], vim.tbl_map(vim.mpack.encode, part.save()))
  end
  return context
end

---@param context table<string, string[]>
function M.load(context)
  for name, items in pairs(context) do
    for _, item in ipairs(parts[name] and items or {}) do
      parts[name].restore(vim.mpack.decode(item))
    end
  end
end

return M
