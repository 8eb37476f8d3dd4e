-- Listeners for every key that the editor handles.
local M = {}

---@type table<integer, fun(key: string, typed: string): string?>
local listeners = {}

--- Calls every listener, dropping those that fail.
---@param key string
---@param typed string
---@return boolean discard
local function dispatch(key, typed)
  local discard, failures = false, {}
  for _, id in ipairs(vim.tbl_keys(listeners)) do
    local ok, result = true, nil
    if listeners[id] then
      ok, result = xpcall(listeners[id], debug.traceback, key, typed)
    end
    if ok and result ~= nil and result ~= '' then
      ok, result = false, 'return string must be empty'
    end
    if not ok then
      M.on_key(nil, id)
      failures[#failures + 1] = ('With ns_id %d: %s'):format(id, result)
    end
    discard = discard or result == ''
  end
  if #failures > 0 then
    error(table.concat(failures, '\n'), 0)
  end
  return discard
end

--- Adds a listener, or with nil removes the one of `namespace`. A listener that returns '' discards the key.
---@param listener? fun(key: string, typed: string): string?
---@param namespace? integer
---@return integer namespace Without arguments, the number of listeners.
function M.on_key(listener, namespace)
  if not listener and not namespace then
    return vim.tbl_count(listeners)
  end
  vim.validate('fn', listener, 'callable', true)
  if (namespace or 0) == 0 then
    namespace = vim.api.nvim_create_namespace('')
  end
  listeners[namespace] = listener
  vim._set_key_listener(next(listeners) and dispatch or nil)
  return namespace
end

return M
