-- Paths, and searches of the file system.
local M = {}
local uv = vim.uv

--- The last part of a path.
---@param path? string
---@return string?
function M.basename(path)
  vim.validate('file', path, 'string', true)
  return path and path:match('[^/]*$')
end

--- The folder of a path.
---@param path? string
---@return string?
function M.dirname(path)
  vim.validate('file', path, 'string', true)
  local parent = path and (path:match('^(.*)/') or '.')
  return parent == '' and '/' or parent
end

--- Iterates over the folders that hold `start`, from the nearest.
---@param start string
---@return fun(_, path: string): string?
---@return nil
---@return string
function M.parents(start)
  local function step(_, path)
    local parent = M.dirname(path)
    return parent ~= path and parent or nil
  end
  return step, nil, start
end

--- Joins the parts of a path with single slashes.
---@param ... string
---@return string
function M.joinpath(...)
  return (table.concat({ ... }, '/'):gsub('/+', '/'))
end

---@param path string
---@return string
local function expand_home(path)
  if path == '~' or path:sub(1, 2) == '~/' then
    return (uv.os_homedir() or '~'):gsub('/$', '') .. path:sub(2)
  end
  return path
end

--- Expands `~` and environment variables, and resolves `.` and `..`.
---@param path string
---@param opts? { expand_env?: boolean, win?: boolean }
---@return string
function M.normalize(path, opts)
  vim.validate('path', path, 'string')
  if path == '' then
    return ''
  end
  path = expand_home(path)
  if not opts or opts.expand_env ~= false then
    path = path:gsub('%$([%w_]+)', vim._getenv)
  end
  local drive = ''
  if opts and opts.win then
    path = path:gsub('\\', '/')
    drive = path:match('^%a:') or ''
    path, drive = path:sub(#drive + 1), drive:upper()
  end
  -- POSIX leaves the meaning of exactly two leading slashes to the system.
  local root = path:match('^/*')
  root = #root > 2 and '/' or root
  local kept = {}
  for part in path:gmatch('[^/]+') do
    if part == '..' and #kept > 0 and kept[#kept] ~= '..' then
      kept[#kept] = nil
    elseif part ~= '.' and (part ~= '..' or root == '') then
      kept[#kept + 1] = part
    end
  end
  local normal = drive .. root .. table.concat(kept, '/')
  return normal == '' and '.' or normal
end

--- The full path, with `~` expanded.
---@param path string
---@return string
function M.abspath(path)
  vim.validate('path', path, 'string')
  path = expand_home(path)
  return path:sub(1, 1) == '/' and path or M.joinpath(assert(uv.cwd()), path)
end

--- `target` as seen from `base`, or nil if it is not inside.
---@param base string
---@param target string
---@return string?
function M.relpath(base, target)
  base, target = M.normalize(M.abspath(base)), M.normalize(M.abspath(target))
  local prefix = base:gsub('/$', '') .. '/'
  return base == target and '.' or vim.startswith(target, prefix) and target:sub(#prefix + 1) or nil
end

---@param path string
---@param kind string
---@param follow? boolean
---@return boolean
local function can_enter(path, kind, follow)
  return kind == 'directory' or follow and kind == 'link' and (uv.fs_stat(path) or {}).type == 'directory'
end

--- Iterates over the names and types of a folder's entries, level by level.
---@param path string
---@param opts? { depth?: integer, skip?: (fun(name: string): boolean), follow?: boolean }
---@return fun(): string?, string?
function M.dir(path, opts)
  opts = opts or {}
  path = M.normalize(path)
  local queue, at, scan = { { prefix = '', level = 1 } }, 1, uv.fs_scandir(path)
  return function()
    while queue[at] do
      local name, kind
      if scan then
        name, kind = uv.fs_scandir_next(scan)
      end
      if name then
        name = queue[at].prefix .. name
        local deeper = queue[at].level < (opts.depth or 1) and can_enter(path .. '/' .. name, kind, opts.follow)
        if deeper and (not opts.skip or opts.skip(name) ~= false) then
          queue[#queue + 1] = { prefix = name .. '/', level = queue[at].level + 1 }
        end
        return name, kind
      end
      at = at + 1
      scan = queue[at] and uv.fs_scandir(path .. '/' .. queue[at].prefix)
    end
  end
end

---@class vim.fs.find.Opts
---@field path? string
---@field upward? boolean
---@field stop? string
---@field type? string
---@field limit? number
---@field follow? boolean

--- Finds entries by name, downward from a folder or upward through its parents.
---@param names string|string[]|fun(name: string, path: string): boolean
---@param opts? vim.fs.find.Opts
---@return string[]
function M.find(names, opts)
  vim.validate('names', names, { 'string', 'table', 'function' })
  opts = opts or {}
  names = type(names) == 'string' and { names } or names
  local found, limit = {}, opts.limit or 1
  local folders = { opts.path or assert(uv.cwd()) }
  local function offer(folder, name, kind)
    if #found < limit and (opts.type or kind) == kind then
      found[#found + 1] = M.normalize(M.joinpath(folder, name), { expand_env = false })
    end
  end
  local wanted = type(names) == 'function' and names or function(name)
    return vim.list_contains(names, name)
  end
  if opts.upward then
    for parent in M.parents(folders[1]) do
      if parent == opts.stop then
        break
      end
      folders[#folders + 1] = parent
    end
  end
  for _, folder in ipairs(folders) do
    if #found >= limit or not opts.upward and folder == opts.stop then
      break
    elseif opts.upward and type(names) == 'table' then
      for _, name in ipairs(names) do
        local stat = uv.fs_stat(M.joinpath(folder, name))
        if stat then
          offer(folder, name, stat.type)
        end
      end
    else
      for name, kind in M.dir(folder) do
        if wanted(name, folder) then
          offer(folder, name, kind)
        end
        if not opts.upward and can_enter(M.joinpath(folder, name), kind, opts.follow) then
          folders[#folders + 1] = M.joinpath(folder, name)
        end
      end
    end
  end
  return found
end

--- The nearest folder above a file or buffer that holds a marker. Earlier markers win; a nested list has equal ones.
---@param source integer|string
---@param markers string|function|(string|string[]|function)[]
---@return string?
function M.root(source, markers)
  vim.validate('source', source, { 'number', 'string' })
  vim.validate('marker', markers, { 'string', 'table', 'function' })
  local path = source
  if type(source) == 'number' then
    path = vim.bo[source].buftype == '' and vim.api.nvim_buf_get_name(source) or ''
  end
  for _, marker in ipairs(vim._ensure_list(markers)) do
    local hit = M.find(marker, { upward = true, path = M.abspath(path) })[1]
    if hit then
      return M.dirname(hit)
    end
  end
  return nil
end

--- Removes a file or folder.
---@param path string
---@param opts? { recursive?: boolean, force?: boolean }
function M.rm(path, opts)
  opts = opts or {}
  local stat, problem, code = uv.fs_lstat(path)
  local removed
  if stat and stat.type == 'directory' then
    if not opts.recursive then
      error(path .. ' is a directory', 2)
    end
    for name in uv.fs_scandir_next, assert(uv.fs_scandir(path)) do
      M.rm(path .. '/' .. name, opts)
    end
    removed, problem, code = uv.fs_rmdir(path)
  elseif stat then
    removed, problem, code = uv.fs_unlink(path)
  end
  if not removed and not (opts.force and code == 'ENOENT') then
    error(problem, 2)
  end
end

return M
