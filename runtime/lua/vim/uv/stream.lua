-- Streams: reading, queued writing and listening, and the pipes and terminals that are streams.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')
local state_of = handles.state

local CHUNK = 65536
local AF_UNIX, SOCK_STREAM = native.constants.AF_UNIX, native.constants.SOCK_STREAM

--- The functions that work on every stream.
local stream = {}

function stream.read_start(handle, callback)
  vim.validate('callback', callback, 'callable')
  local state = state_of(handle)
  if not state.descriptor then
    return handles.failure('ENOTCONN')
  end
  local function read()
    local data, _, code = native.fs_read(state.descriptor, CHUNK)
    if code == 'EAGAIN' then
      return handles.when_ready(state, 'read', read)
    elseif data and data ~= '' then
      -- Set up before the callback, which may stop the reading or close the handle.
      handles.after(state, 'read', 0, read)
      return callback(nil, data)
    end
    -- A child that exits without reading its input resets the socket, which is just its end.
    callback(code ~= 'ECONNRESET' and code or nil, nil)
  end
  if state.connecting then
    state.on_connected = read
  else
    handles.when_ready(state, 'read', read)
  end
  return 0
end

function stream.read_stop(handle)
  handles.cancel(state_of(handle), 'read')
  return 0
end

--- Writes as much of the queue as the descriptor takes, and waits to write the rest.
---@param state table
local function flush(state)
  local queue = state.queue
  while queue[1] and not state.connecting do
    local job = queue[1]
    local count, _, code
    if job.data then
      count, _, code = native.fs_write(state.descriptor, job.data:sub(job.written + 1, job.written + 4 * CHUNK))
    else
      count, _, code = native.socket_shutdown(state.descriptor)
    end
    if code == 'EAGAIN' then
      return handles.when_ready(state, 'write', function()
        flush(state)
      end)
    end
    job.written = job.written + (count or 0)
    if code or job.written >= #(job.data or '') then
      handles.later(table.remove(queue, 1).callback, code)
    end
  end
end

---@param state table
local function abandon_queue(state)
  for _, job in ipairs(state.queue) do
    handles.later(job.callback, 'ECANCELED')
  end
  if state.path then
    native.fs_unlink(state.path)
  end
end

---@param handle userdata
---@param data? string Nil shuts the stream down.
---@param callback? function
local function enqueue(handle, data, callback)
  local state = state_of(handle)
  if not state.descriptor or state.shut then
    return handles.failure(not data and 'ENOTCONN' or state.shut and 'EPIPE' or 'EBADF')
  end
  local job = { data = data, written = 0, callback = callback }
  state.shut, state.queue[#state.queue + 1] = not data, job
  if #state.queue == 1 then
    flush(state)
  end
  return job
end

---@param data string|number|string[]
---@return string
local function joined(data)
  vim.validate('data', data, { 'string', 'number', 'table' })
  return type(data) == 'table' and table.concat(data) or tostring(data)
end

function stream.write(handle, data, callback)
  return enqueue(handle, joined(data), callback)
end

function stream.shutdown(handle, callback)
  return enqueue(handle, nil, callback)
end

function stream.try_write(handle, data)
  local state = state_of(handle)
  if state.queue[1] then
    return handles.failure('EAGAIN')
  end
  return native.fs_write(state.descriptor or -1, joined(data))
end

function stream.listen(handle, backlog, callback)
  local state = state_of(handle)
  local ok, problem, code = native.socket_listen(state.descriptor or -1, backlog)
  local function await_client()
    handles.when_ready(state, 'read', function()
      state.client = native.socket_accept(state.descriptor)
      if not state.client then
        return await_client()
      end
      callback(nil)
    end)
  end
  if not ok then
    return nil, problem, code
  end
  state.await_client = await_client
  await_client()
  return 0
end

function stream.accept(server, client)
  local state = state_of(server)
  if not state.client then
    return handles.failure('EAGAIN')
  end
  state_of(client).descriptor, state.client = state.client, nil
  state.await_client()
  return 0
end

function stream.is_readable(handle)
  return state_of(handle).descriptor ~= nil
end

function stream.is_writable(handle)
  return stream.is_readable(handle) and not state_of(handle).shut
end

function stream.stream_set_blocking(handle, blocking)
  return native.set_blocking(state_of(handle).descriptor or -1, blocking)
end

function stream.stream_get_write_queue_size(handle)
  local size = 0
  for _, job in ipairs(state_of(handle).queue) do
    size = size + #(job.data or '') - job.written
  end
  return size
end

local uv = vim.tbl_extend('error', {}, stream)

--- Declares a kind of stream, whose methods are in `module`.
---@param kind string
---@param module table<string, function>
---@return fun(): userdata
function uv._stream_class(kind, module)
  local new = handles.class(kind, module, stream)
  return function()
    return new({ queue = {}, release = abandon_queue })
  end
end

--- Connects a stream to a host and port, or to a path.
---@param handle userdata
---@param family integer
---@param host string
---@param port? integer
---@param callback? fun(problem: string?)
function uv._connect(handle, family, host, port, callback)
  local state = state_of(handle)
  state.descriptor = state.descriptor or assert(native.socket_new(family, SOCK_STREAM))
  local code = select(3, native.socket_connect(state.descriptor, host, port))
  if code ~= 'EINPROGRESS' then
    handles.later(callback, code)
    return state
  end
  state.connecting = true
  handles.when_ready(state, 'write', function()
    state.connecting, code = false, select(3, native.socket_error(state.descriptor))
    flush(state)
    if state.on_connected then
      handles.when_ready(state, 'read', state.on_connected)
    end
    if callback then
      callback(code)
    end
  end)
  return state
end

function uv.pipe_open(pipe, descriptor)
  state_of(pipe).descriptor = descriptor
  -- The standard streams are shared with other processes, which expect them to block.
  return descriptor <= 2 and 0 or native.set_blocking(descriptor, false)
end

function uv.pipe_bind(pipe, path)
  local state = state_of(pipe)
  state.descriptor = state.descriptor or assert(native.socket_new(AF_UNIX, SOCK_STREAM))
  local ok, problem, code = native.socket_bind(state.descriptor, path)
  state.path = ok and path
  return ok, problem, code
end

function uv.pipe_connect(pipe, path, callback)
  return uv._connect(pipe, AF_UNIX, path, nil, callback)
end

uv.pipe_bind2 = uv.pipe_bind

function uv.pipe_connect2(pipe, path, _flags, callback)
  return uv.pipe_connect(pipe, path, callback)
end

function uv.pipe_getsockname(pipe)
  return native.socket_name(state_of(pipe).descriptor or -1)
end

function uv.pipe_getpeername(pipe)
  return native.socket_peer(state_of(pipe).descriptor or -1)
end

function uv.pipe_chmod(pipe, access)
  local path = state_of(pipe).path or ''
  local added = (access:find('r') and 0x124 or 0) + (access:find('w') and 0x92 or 0)
  return native.fs_chmod(path, bit.bor((native.fs_stat(path) or { mode = 0 }).mode, added)) and 0
end

uv.new_pipe = uv._stream_class('pipe', uv)

---@param pair integer[]
---@param ... { nonblock?: boolean }?
---@return integer[]
local function configure_pair(pair, ...)
  for index = 1, 2 do
    native.set_blocking(pair[index], not (select(index, ...) or {}).nonblock)
  end
  return pair
end

function uv.pipe(read_flags, write_flags)
  local pair = configure_pair(assert(native.pipe_pair()), read_flags, write_flags)
  return { read = pair[1], write = pair[2] }
end

function uv.socketpair(kind, _protocol, first_flags, second_flags)
  kind = type(kind) == 'string' and native.constants['SOCK_' .. kind:upper()] or kind or SOCK_STREAM
  return configure_pair(assert(native.socket_pair(kind)), first_flags, second_flags)
end

--- The descriptor whose terminal mode was changed.
---@type integer?
local changed_terminal

function uv.tty_set_mode(tty, mode)
  changed_terminal = state_of(tty).descriptor
  return native.terminal_mode(changed_terminal, (mode == 0 or mode == 'normal') and 0 or 1)
end

function uv.tty_reset_mode()
  return changed_terminal and native.terminal_mode(changed_terminal, 0) or 0
end

function uv.tty_get_winsize(tty)
  local size, problem, code = native.terminal_size(state_of(tty).descriptor)
  if not size then
    return nil, problem, code
  end
  return size[1], size[2]
end

local new_tty = uv._stream_class('tty', uv)

function uv.new_tty(descriptor)
  local tty = new_tty()
  uv.pipe_open(tty, descriptor)
  return tty
end

return uv
