-- What all handles share. A handle is a userdata, as scripts expect, whose environment is its state.
local native = require('nerve.uv')

local M = {}

---@class vim.uv.State
---@field kind string
---@field handle userdata
---@field waits table<string, integer> The native waits in progress, by purpose. The handle is active while it has any.
---@field closing? boolean
---@field unreferenced? boolean
---@field descriptor? integer
---@field release? fun(state: vim.uv.State) What else closing must do.

--- The handles that are not closed.
---@type table<userdata, vim.uv.State>
M.open = {}

---@param handle userdata
---@return vim.uv.State
function M.state(handle)
  local state = type(handle) == 'userdata' and debug.getfenv(handle)
  return state and state.handle == handle and state or error('Expected uv_handle userdata', 3)
end

---@param state vim.uv.State
---@param purpose string
function M.cancel(state, purpose)
  if state.waits[purpose] then
    native.cancel(state.waits[purpose])
    state.waits[purpose] = nil
  end
end

--- Records a wait, in place of any other for that purpose.
---@param state vim.uv.State
---@param purpose string
---@param token integer
function M.track(state, purpose, token)
  M.cancel(state, purpose)
  state.waits[purpose] = token
  if state.closing then
    M.cancel(state, purpose)
  end
end

---@param state vim.uv.State
---@param purpose string
---@param delay integer
---@param callback function
function M.after(state, purpose, delay, callback)
  local token = native.after(delay, function()
    state.waits[purpose] = nil
    callback()
  end)
  M.track(state, purpose, token)
end

--- Waits until the handle's descriptor is ready for `purpose`.
---@param state vim.uv.State
---@param purpose 'read'|'write'
---@param callback function
function M.when_ready(state, purpose, callback)
  local token = native.when_ready(state.descriptor, purpose == 'write', function()
    state.waits[purpose] = nil
    callback()
  end)
  M.track(state, purpose, token)
end

--- Runs a callback, if there is one, once the running code has returned.
---@param callback? function
---@param argument any
function M.later(callback, argument)
  if callback then
    native.after(0, function()
      callback(argument)
    end)
  end
end

--- The three results by which luv reports an error.
---@param code string
---@return nil
---@return string
---@return string
function M.failure(code)
  return nil, unpack(native.translate_sys_error(native.errno[code]))
end

--- The functions that work on every handle.
M.functions = {}
local uv = M.functions

function uv.close(handle, callback)
  local state = M.state(handle)
  if state.closing then
    error(('handle %p is already closing'):format(handle), 2)
  end
  state.closing, M.open[handle] = true, nil
  for purpose in pairs(state.waits) do
    M.cancel(state, purpose)
  end
  if state.release then
    state.release(state)
  end
  if (state.descriptor or 0) > 2 then
    native.fs_close(state.descriptor)
  end
  state.descriptor = nil
  M.later(callback)
end

function uv.is_closing(handle)
  return M.state(handle).closing == true
end

function uv.is_active(handle)
  return next(M.state(handle).waits) ~= nil
end

function uv.ref(handle)
  M.state(handle).unreferenced = nil
end

function uv.unref(handle)
  M.state(handle).unreferenced = true
end

function uv.has_ref(handle)
  return not M.state(handle).unreferenced
end

function uv.fileno(handle)
  local descriptor = M.state(handle).descriptor
  if not descriptor then
    return M.failure('EBADF')
  end
  return descriptor
end

for _, name in ipairs({ 'send_buffer_size', 'recv_buffer_size' }) do
  uv[name] = function(handle, size)
    return native.socket_option(M.state(handle).descriptor or -1, name, size)
  end
end

local KINDS = 'async check fs_event fs_poll handle idle pipe poll prepare process stream tcp timer tty udp signal'

function uv.handle_get_type(handle)
  local kind = M.state(handle).kind
  return kind, select(2, KINDS:sub(1, (KINDS:find(kind, 1, true))):gsub('%S+', ''))
end

--- Declares a kind of handle. Its methods are the functions `KIND_METHOD` of `module`, and `inherited`.
---@param kind string
---@param module table<string, function>
---@param inherited? table<string, function>
---@return fun(state?: table): userdata
function M.class(kind, module, inherited)
  local methods = { get_type = uv.handle_get_type }
  for _, source in ipairs({ uv, inherited or {} }) do
    for name, method in pairs(source) do
      methods[name:gsub('^stream_', '')] = method
    end
  end
  for name, method in pairs(module) do
    if name:sub(1, #kind + 1) == kind .. '_' then
      methods[name:sub(#kind + 2)] = method
    end
  end
  local prototype = newproxy(true)
  getmetatable(prototype).__index = methods
  getmetatable(prototype).__tostring = function(handle)
    return ('uv_%s_t: %p'):format(kind, handle)
  end
  return function(state)
    state = type(state) == 'table' and state or {}
    state.kind, state.waits, state.handle = kind, {}, debug.setfenv(newproxy(prototype), state)
    M.open[state.handle] = state
    return state.handle
  end
end

return M
