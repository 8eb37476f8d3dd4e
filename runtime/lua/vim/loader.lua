-- `vim.loader`. `require` already goes through an index of 'runtimepath' that the editor keeps, and LuaJIT parses
-- source about as fast as it checks a cache file, so there is no bytecode cache to switch on.
local M = { enabled = false }

---@param enable? boolean
function M.enable(enable)
  M.enabled = enable ~= false
end

---@deprecated
function M.disable()
  M.enable(false)
end

--- Forgets what is known about the folders of 'runtimepath'.
---@param _path? string
function M.reset(_path)
  vim._reset_runtime_index()
end

---@class vim.loader.ModuleInfo
---@field modpath string
---@field modname string
---@field stat? table

--- Finds the files of a module, or with '*' all top-level modules.
---@param name string
---@param opts? { rtp?: boolean, paths?: string[], patterns?: string[], all?: boolean }
---@return vim.loader.ModuleInfo[]
function M.find(name, opts)
  opts = opts or {}
  name = name:gsub('/', '.'):gsub('^%.', '')
  local roots = opts.rtp == false and {} or vim.api.nvim__get_runtime({ '' }, true, {})
  vim.list_extend(roots, opts.paths or {})
  local found = {}
  for _, root in ipairs(roots) do
    if name == '*' then
      for entry, kind in vim.fs.dir(root .. '/lua') do
        local module = entry:match('^(.*)%.lua$') or kind ~= 'file' and entry
        found[#found + 1] = module and { modpath = root .. '/lua/' .. entry, modname = module } or nil
      end
    else
      for _, ending in ipairs(opts.patterns or { '.lua', '/init.lua' }) do
        local path = root .. '/lua/' .. name:gsub('%.', '/') .. ending
        local stat = vim.uv.fs_stat(path)
        found[#found + 1] = stat and { modpath = path, modname = name, stat = stat }
      end
    end
    if #found > 0 and not opts.all then
      return { found[1] }
    end
  end
  return found
end

return M
