-- Child processes and signals.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')
local state_of = handles.state

local uv = {}

---@param signal? integer|string
---@return integer
local function signal_number(signal)
  if type(signal) == 'string' then
    return native.constants[signal:upper()] or error('Invalid signal name: ' .. signal, 3)
  end
  return signal or native.constants.SIGTERM
end

function uv.kill(pid, signal)
  return native.send_signal(pid, signal_number(signal))
end

function uv.process_kill(process, signal)
  local state = state_of(process)
  if state.exited then
    return handles.failure('ESRCH')
  end
  return uv.kill(state.pid, signal)
end

function uv.process_get_pid(process)
  return state_of(process).pid
end

local new_process = handles.class('process', uv)

---@param program string
---@param options { args?: string[], stdio?: table, env?: string[], cwd?: string, detached?: boolean }
---@param on_exit? fun(status: integer, signal: integer)
function uv.spawn(program, options, on_exit)
  vim.validate('path', program, 'string')
  vim.validate('options', options, 'table')
  local stdio, ours, theirs = {}, {}, {}
  for index = 1, table.maxn(options.stdio or {}) do
    local target = options.stdio[index]
    local state = type(target) == 'userdata' and target ~= vim.NIL and state_of(target)
    if state and not state.descriptor then
      local pair = assert(native.socket_pair(native.constants.SOCK_STREAM))
      native.set_blocking(pair[1], false)
      state.descriptor, ours[#ours + 1], theirs[#theirs + 1] = pair[1], state, pair[2]
      stdio[index] = pair[2]
    else
      stdio[index] = state and state.descriptor or type(target) == 'number' and target or -1
    end
  end
  local pid, problem, code = native.start_process(program, {
    args = vim.tbl_map(tostring, options.args or {}),
    env = options.env,
    cwd = options.cwd,
    uid = options.uid,
    gid = options.gid,
    detached = options.detached,
    stdio = stdio,
  })
  for index, descriptor in ipairs(theirs) do
    native.fs_close(descriptor)
    if not pid then
      native.fs_close(ours[index].descriptor)
      ours[index].descriptor = nil
    end
  end
  if not pid then
    return nil, problem, code
  end
  local state = { pid = pid }
  local process = new_process(state)
  state.waits.exit = native.wait_process(pid, function(_, result)
    state.waits.exit, state.exited = nil, true
    -- Scripts expect the last output before the exit, and each chunk of it takes a turn of the loop.
    local turns = 0
    local function finish()
      turns = turns + 1
      for _, stream in ipairs(turns < 20 and ours or {}) do
        if stream.waits.read then
          return handles.after(state, 'exit', turns < 10 and 0 or 1, finish)
        end
      end
      if on_exit then
        on_exit(unpack(result or { -1, 0 }))
      end
    end
    finish()
  end)
  return process, pid
end

--- Every descriptor that the editor opens is closed on exec already.
function uv.disable_stdio_inheritance() end

function uv.signal_start(handle, signal, callback)
  local number, name = signal_number(signal), nil
  for known, each in pairs(native.constants) do
    name = each == number and known:find('^SIG') and known:lower() or name
  end
  local token = native.on_signal(number, function()
    callback(name)
  end)
  handles.track(state_of(handle), 'signal', token)
  return 0
end

function uv.signal_stop(handle)
  handles.cancel(state_of(handle), 'signal')
  return 0
end

function uv.signal_start_oneshot(handle, signal, callback)
  return uv.signal_start(handle, signal, function(name)
    uv.signal_stop(handle)
    callback(name)
  end)
end

uv.new_signal = handles.class('signal', uv)

return uv
