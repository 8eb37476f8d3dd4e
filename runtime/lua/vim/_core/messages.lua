-- Messages to the user.
local M = {}
local levels = vim.log.levels

--- Shows a message. Plugins replace this function.
---@param message string
---@param level? integer One of `vim.log.levels`.
---@param _opts? table
function M.notify(message, level, _opts)
  local chunk = { message, level == levels.WARN and 'WarningMsg' or nil }
  vim.api.nvim_echo({ chunk }, true, { err = level == levels.ERROR })
end

---@type table<string, true>
local shown = {}

--- Like `vim.notify`, but only the first time for each message.
---@param message string
---@param level? integer
---@param opts? table
---@return boolean shown
function M.notify_once(message, level, opts)
  if shown[message] then
    return false
  end
  shown[message] = true
  vim.notify(message, level, opts)
  return true
end

--- Prints each value in readable form on its own line, and returns them.
---@param ... any
---@return any ...
function M.print(...)
  local lines = {}
  for index = 1, select('#', ...) do
    local value = select(index, ...)
    lines[index] = type(value) == 'string' and value or vim.inspect(value)
  end
  print(table.concat(lines, '\n'))
  return ...
end

M.pretty_print = M.print

---@param _ boolean
---@param ... any
function M._print(_, ...)
  return M.print(...)
end

--- Warns once that `name` is on its way out. For the editor's own names, only when removal is one release away.
---@param name string
---@param alternative? string
---@param version string The release that removes it.
---@param plugin? string
---@param backtrace? boolean
---@return string? message
function M.deprecate(name, alternative, version, plugin, backtrace)
  vim.validate('name', name, 'string')
  vim.validate('version', version, 'string')
  plugin = plugin or 'Nvim'
  if plugin == 'Nvim' then
    local major, minor = version:match('^(%d+)%.(%d+)')
    if not major or tonumber(major) > 0 or tonumber(minor) > 12 then
      return nil
    end
  end
  if plugin == 'Nvim' then
    local hint = ('%s is deprecated. Run ":checkhealth vim.deprecated" for more information'):format(name)
    require('vim.deprecated.health').add(name, version, debug.traceback('', 2):sub(2), alternative)
    return vim.notify_once(hint, levels.WARN) and hint or nil
  end
  local advice = alternative and (', use %s instead.'):format(alternative) or '.'
  local message = ('%s is deprecated%s\nFeature will be removed in %s %s'):format(name, advice, plugin, version)
  if not vim.notify_once(message, levels.WARN) then
    return nil
  end
  if backtrace ~= false then
    vim.notify(debug.traceback('', 2):sub(2), levels.WARN)
  end
  return message
end

return M
