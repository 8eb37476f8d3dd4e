-- Threads. Each runs in a Lua state of its own, and gets its function as bytecode and its arguments as MessagePack.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')

local uv = {}

--- Packs values for another state. An async handle goes as the token of its mailbox.
---@param ... any
---@return string
local function pack(...)
  local boxes = {}
  for index = 1, select('#', ...) do
    local value = select(index, ...)
    local is_handle = type(value) == 'userdata' and value ~= vim.NIL
    boxes[index] = is_handle and { mailbox = handles.state(value).mailbox } or { value = value }
  end
  return vim.mpack.encode(boxes)
end

local new_async

---@param packed string
---@return any ...
local function unpack_values(packed)
  local values = vim.mpack.decode(packed)
  local count = #values
  for index = 1, count do
    values[index] = values[index].mailbox and new_async(values[index]) or values[index].value
  end
  return unpack(values, 1, count)
end

function uv.async_send(handle, ...)
  native.post(handles.state(handle).mailbox, pack(...))
  return 0
end

new_async = handles.class('async', uv)

function uv.new_async(callback)
  local state = {}
  local handle = new_async(state)
  state.mailbox = native.mailbox(function(packed)
    callback(unpack_values(packed))
  end)
  handles.track(state, 'message', state.mailbox)
  return handle
end

--- What a thread runs.
---@param task string
---@return string
function uv._run_task(task)
  local code, path, arguments = unpack(vim.mpack.decode(task))
  package.path = path
  return pack(assert(loadstring(code))(unpack_values(arguments)))
end

---@param body function|string
---@param on_done function
---@param ... any
local function start(body, on_done, ...)
  local paths = {}
  for index, folder in ipairs(vim.api.nvim__get_runtime({ 'lua' }, true, {})) do
    paths[index] = ('%s/?.lua;%s/?/init.lua;'):format(folder, folder)
  end
  local code = type(body) == 'function' and string.dump(body) or body
  native.run_in_thread(vim.mpack.encode({ code, table.concat(paths) .. package.path, pack(...) }), on_done)
end

function uv.queue_work(work, ...)
  start(work.body, function(problem, results)
    work.after(unpack_values(results or error(problem, 0)))
  end, ...)
  return true
end

function uv.new_work(body, after)
  return { body = body, after = after, queue = uv.queue_work }
end

function uv.thread_join(thread)
  while not thread.ended and native.poll(true) do
    thread.joined = true
  end
  return thread.ended
end

--- A thread's resources are freed when it ends, joined or not.
function uv.thread_detach()
  return true
end

function uv.thread_equal(left, right)
  return left == right
end

local Thread = { __index = { join = uv.thread_join, detach = uv.thread_detach, equal = uv.thread_equal } }
local own_thread = setmetatable({}, Thread)

function uv.thread_self()
  return own_thread
end

function uv.new_thread(body, ...)
  if type(body) == 'table' then
    return uv.new_thread(...)
  end
  local thread = setmetatable({ ended = false }, Thread)
  start(body, function(problem)
    thread.ended = true
    assert(not problem, problem)
  end, ...)
  return thread
end

return uv
