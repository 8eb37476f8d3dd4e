-- Timers, the handles that run once in each turn of the loop, and the loop itself.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')
local state_of = handles.state

local uv = vim.tbl_extend('error', {}, handles.functions)

---@param state table
---@param delay integer
local function arm(state, delay)
  state.due = native.hrtime() / 1e6 + delay
  handles.after(state, 'time', delay, function()
    if state.interval > 0 then
      arm(state, state.interval)
    end
    state.callback()
  end)
end

function uv.timer_start(timer, delay, interval, callback)
  vim.validate('timeout', delay, 'number')
  vim.validate('repeat', interval, 'number')
  vim.validate('callback', callback, 'callable')
  local state = state_of(timer)
  if state.closing then
    return handles.failure('EINVAL')
  end
  state.interval, state.callback = interval, callback
  arm(state, delay)
  return 0
end

function uv.timer_stop(timer)
  handles.cancel(state_of(timer), 'time')
  return 0
end

function uv.timer_again(timer)
  local state = state_of(timer)
  if not state.callback then
    return handles.failure('EINVAL')
  elseif state.interval > 0 then
    arm(state, state.interval)
  end
  return 0
end

function uv.timer_set_repeat(timer, interval)
  state_of(timer).interval = interval
end

function uv.timer_get_repeat(timer)
  return state_of(timer).interval or 0
end

function uv.timer_get_due_in(timer)
  local state = state_of(timer)
  return state.waits.time and math.max(0, math.ceil(state.due - native.hrtime() / 1e6)) or 0
end

uv.new_timer = handles.class('timer', uv)

-- The pump has no phases. An idle handle keeps it turning; the others run whenever something else has woken it.
for _, kind in ipairs({ 'idle', 'prepare', 'check' }) do
  uv[kind .. '_start'] = function(handle, callback)
    vim.validate('callback', callback, 'callable')
    local state = state_of(handle)
    local function turn()
      if kind == 'idle' then
        handles.after(state, 'time', 0, turn)
      end
      state.callback()
    end
    state.callback = callback
    if not state.waits.time then
      handles.track(state, 'time', kind == 'idle' and native.after(0, turn) or native.each_turn(kind == 'check', turn))
    end
    return 0
  end
  uv[kind .. '_stop'] = uv.timer_stop
  uv['new_' .. kind] = handles.class(kind, uv)
end

function uv.loop_alive()
  for _, state in pairs(handles.open) do
    if next(state.waits) and not state.unreferenced then
      return true
    end
  end
  return native.count_requests() > 0
end

---@type string?
local running_mode
local stop_wanted = false

---@param mode? 'default'|'once'|'nowait'
---@return boolean alive
function uv.run(mode)
  local outer = running_mode
  running_mode = mode or 'default'
  repeat
    local uninterrupted = native.poll(running_mode ~= 'nowait' and not stop_wanted and uv.loop_alive())
  until running_mode ~= 'default' or stop_wanted or not uninterrupted or not uv.loop_alive()
  running_mode, stop_wanted = outer, false
  return uv.loop_alive()
end

function uv.stop()
  stop_wanted = running_mode ~= nil
end

function uv.loop_mode()
  return running_mode
end

--- The editor's loop is always in use.
function uv.loop_close()
  return handles.failure('EBUSY')
end

function uv.backend_timeout()
  local soonest = math.huge
  for handle, state in pairs(handles.open) do
    soonest = state.due and state.waits.time and math.min(soonest, uv.timer_get_due_in(handle)) or soonest
  end
  return soonest == math.huge and -1 or soonest
end

function uv.walk(visit)
  for _, handle in ipairs(vim.tbl_keys(handles.open)) do
    visit(handle)
  end
end

for name, only_active in pairs({ print_all_handles = false, print_active_handles = true }) do
  uv[name] = function()
    uv.walk(function(handle)
      if uv.is_active(handle) or not only_active then
        io.stderr:write(tostring(handle), uv.is_active(handle) and ' (active)\n' or '\n')
      end
    end)
  end
end

--- Gives up on a request. Its callback does not run.
---@param request integer
function uv.cancel(request)
  native.cancel(request)
  return 0
end

return uv
