-- `vim.uv`: luv's interface. The parts load on first use, since most scripts only want a few system calls.
local native = require('nerve.uv')

local uv = { constants = native.constants, errno = native.errno, hrtime = native.hrtime }

for name, call in pairs(native) do
  uv[name] = (name:find('^fs_') or name:find('^os_') or name:find('^get')) and call or uv[name]
end
for name in ('cwd chdir exepath available_parallelism clock_gettime sleep setuid setgid'):gmatch('%S+') do
  uv[name] = native[name]
end

---@return integer milliseconds
function uv.now()
  return math.floor(native.hrtime() / 1e6)
end

--- `now` reads the clock each time, so it is never behind.
function uv.update_time() end

--- Calls `call`, and passes its result through `convert`, whether that comes at once or goes to `callback`.
---@param call function
---@param argument any
---@param callback? function
---@param convert function
local function converting(call, argument, callback, convert)
  if type(callback) == 'function' then
    return call(argument, function(problem, result)
      if problem then
        return callback(problem)
      end
      callback(nil, convert(result))
    end)
  end
  local result, problem, code = call(argument)
  if result == nil then
    return nil, problem, code
  end
  return convert(result)
end

--- An open folder: a userdata whose environment holds the names and types in turn, and how far it was read.
local folder_prototype = newproxy(true)

---@param entries string[]
---@param batch? integer
---@return userdata
local function open_folder(entries, batch)
  return debug.setfenv(newproxy(folder_prototype), { entries = entries, at = 0, batch = batch or 1 })
end

function uv.fs_scandir(path, callback)
  return converting(native.list_folder, path, callback, open_folder)
end

function uv.fs_scandir_next(folder)
  local state = debug.getfenv(folder)
  state.at = state.at + 2
  if state.entries[state.at] then
    return state.entries[state.at - 1], state.entries[state.at]
  end
end

function uv.fs_opendir(path, callback, batch)
  return converting(native.list_folder, path, callback, function(entries)
    return open_folder(entries, batch)
  end)
end

---@param result any
---@param callback? function
local function deliver(result, callback)
  if not callback then
    return result
  end
  return native.after(0, function()
    callback(nil, result)
  end)
end

function uv.fs_readdir(folder, callback)
  local batch = {}
  for index = 1, debug.getfenv(folder).batch do
    local name, kind = uv.fs_scandir_next(folder)
    batch[index] = name and { name = name, type = kind }
  end
  return deliver(batch[1] and batch, callback)
end

function uv.fs_closedir(folder, callback)
  debug.getfenv(folder).entries = {}
  return deliver(true, callback)
end

getmetatable(folder_prototype).__index = { readdir = uv.fs_readdir, closedir = uv.fs_closedir }

function uv.fs_mkstemp(template, callback)
  return converting(native.make_temporary_file, template, callback, unpack)
end

--- The parts, in the order in which they are tried for a name that is not there yet.
local parts = { 'timer', 'system', 'stream', 'process', 'watch', 'thread', 'socket' }

--- The part that has the commonest names, to spare loading the ones before it.
local HINTS = { new_pipe = 'stream', spawn = 'process' }

---@param part string
local function load(part)
  for name, value in pairs(require('vim.uv.' .. part)) do
    rawset(uv, name, rawget(uv, name) or value)
  end
end

package.loaded.luv = uv

return setmetatable(uv, {
  __index = function(_, name)
    if HINTS[name] then
      load(HINTS[name])
    end
    while rawget(uv, name) == nil and parts[1] do
      load(table.remove(parts, 1))
    end
    return rawget(uv, name)
  end,
})
