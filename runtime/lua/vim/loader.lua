-- `vim.loader`. `require` always goes through an index of 'runtimepath' that the editor keeps; what is switched on
-- here is the cache of compiled files.
local M = { enabled = false, path = vim._use_bytecode_cache(false) }

local plain_loadfile = loadfile

---@param path? string
---@param mode? string
---@param env? table
---@return function?, string?
local function cached_loadfile(path, mode, env)
  local chunk = path and not mode and vim._load_file(path)
  if chunk then
    return env and setfenv(chunk, env) or chunk
  end
  return plain_loadfile(path, mode, env)
end

--- Switches the cache on or off, for `require`, `loadfile` and `:source`.
---@param enable? boolean
function M.enable(enable)
  M.enabled = enable ~= false
  vim._use_bytecode_cache(M.enabled)
  _G.loadfile = M.enabled and cached_loadfile or plain_loadfile
end

---@deprecated
function M.disable()
  M.enable(false)
end

--- For each plugin folder, the entry of each top-level module in its `lua` folder.
---@type table<string, table<string, string>>
local listings = {}

---@param root string
---@return table<string, string>
local function listing_of(root)
  if not listings[root] then
    listings[root] = {}
    for entry, kind in vim.fs.dir(root .. '/lua') do
      listings[root][entry:match('^(.*)%.lua$') or entry] = (kind ~= 'file' or entry:find('%.lua$')) and entry or nil
    end
  end
  return listings[root]
end

--- Forgets which modules a folder has, or all folders.
---@param path? string
function M.reset(path)
  for root in pairs(listings) do
    if not path or vim.fs.normalize(root) == vim.fs.normalize(path) then
      listings[root] = nil
    end
  end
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
      for module, entry in vim.spairs(listing_of(root)) do
        found[#found + 1] = { modpath = root .. '/lua/' .. entry, modname = module }
      end
    elseif listing_of(root)[name:match('[^.]*')] then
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

--- For each profiled loader, how often it ran and for how many nanoseconds.
---@type table<string, { total: integer, time: number }>
local statistics = {}

--- Starts to measure the loaders of `require`.
---@param opts? { loaders?: boolean }
function M._profile(opts)
  for index, loader in ipairs(opts and opts.loaders and package.loaders or {}) do
    local entry = { total = 0, time = 0 }
    statistics['loader ' .. index] = entry
    package.loaders[index] = function(name)
      local start = vim.uv.hrtime()
      local result = loader(name)
      entry.total, entry.time = entry.total + 1, entry.time + vim.uv.hrtime() - start
      return result
    end
  end
end

--- What was measured since `_profile()`.
---@param opts? { print?: boolean }
---@return table<string, { total: integer, time: number }>
function M._inspect(opts)
  for name, entry in vim.spairs(opts and opts.print and statistics or {}) do
    print(('%s: %d calls, %.3f ms'):format(name, entry.total, entry.time / 1e6))
  end
  return statistics
end

return M
