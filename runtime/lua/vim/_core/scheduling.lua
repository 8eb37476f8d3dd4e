-- Running functions later, on the main loop.
local M = {}

--- A function that schedules `callback` with the arguments that it gets.
---@param callback function
---@return function
function M.schedule_wrap(callback)
  return function(...)
    local count, arguments = select('#', ...), { ... }
    vim.schedule(function()
      callback(unpack(arguments, 1, count))
    end)
  end
end

--- Runs `callback` once after `timeout` milliseconds.
---@param callback function
---@param timeout integer
---@return uv.uv_timer_t
function M.defer_fn(callback, timeout)
  vim.validate('fn', callback, 'callable', true)
  local timer = vim.uv.new_timer()
  local function run()
    if not timer:is_closing() then
      timer:close()
    end
    callback()
  end
  timer:start(timeout, 0, function()
    vim.schedule(run)
  end)
  return timer
end

return M
