-- Watching files and descriptors.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')
local state_of = handles.state

local uv = {}

function uv.fs_event_start(handle, path, flags, callback)
  vim.validate('callback', callback, 'callable')
  local exists, problem, code = native.fs_stat(path)
  if not exists then
    return nil, problem, code
  end
  local ok, token = pcall(native.watch, path, flags and flags.recursive, function(...)
    callback(...)
  end)
  if not ok then
    return handles.failure('ENOSPC')
  end
  state_of(handle).path = path
  handles.track(state_of(handle), 'change', token)
  return 0
end

function uv.fs_event_stop(handle)
  handles.cancel(state_of(handle), 'change')
  return 0
end

function uv.fs_event_getpath(handle)
  if not state_of(handle).waits.change then
    return handles.failure('EINVAL')
  end
  return state_of(handle).path
end

uv.new_fs_event = handles.class('fs_event', uv)

---@param status? table
---@return table?
local function fingerprint(status)
  return status and { status.mtime, status.ctime, status.size, status.mode, status.ino }
end

function uv.fs_poll_start(handle, path, interval, callback)
  local state, last, _, problem = state_of(handle), native.fs_stat(path)
  handles.later(problem and callback, problem)
  local function look()
    local before, now, _, code = last, native.fs_stat(path)
    last = now
    handles.after(state, 'change', interval, look)
    if not vim.deep_equal(fingerprint(before), fingerprint(now)) then
      callback(code, before, now)
    end
  end
  state.path = path
  handles.after(state, 'change', interval, look)
  return 0
end

uv.fs_poll_stop, uv.fs_poll_getpath = uv.fs_event_stop, uv.fs_event_getpath
uv.new_fs_poll = handles.class('fs_poll', uv)

function uv.poll_stop(handle)
  handles.cancel(state_of(handle), 'read')
  handles.cancel(state_of(handle), 'write')
  return 0
end

function uv.poll_start(handle, events, callback)
  uv.poll_stop(handle)
  for letter in (events or 'rw'):gmatch('[rw]') do
    local function await()
      handles.when_ready(state_of(handle), letter == 'r' and 'read' or 'write', function()
        await()
        callback(nil, letter)
      end)
    end
    await()
  end
  return 0
end

local new_poll = handles.class('poll', uv)

function uv.new_poll(descriptor)
  return new_poll({
    descriptor = descriptor,
    -- The descriptor stays the caller's.
    release = function(state)
      state.descriptor = nil
    end,
  })
end

uv.new_socket_poll = uv.new_poll

return uv
