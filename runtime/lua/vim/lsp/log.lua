-- The log file of the LSP client.

local M = {}

--- Level numbers by name, and names by number.
M.levels = {}

local threshold = vim.log.levels.WARN
local filename = vim.fs.joinpath(vim.fn.stdpath('log'), 'lsp.log')
--- A log that has grown past this size is moved aside, so that a talkative server cannot fill the disk.
local MAX_SIZE = 10 * 1024 * 1024

---@type file*?
local file

---@param value any
---@return string
local function format(value)
  return vim.inspect(value, { newline = ' ', indent = '' })
end

---@param line string
local function write(line)
  if not file then
    pcall(vim.fn.mkdir, vim.fs.dirname(filename), 'p')
    file = io.open(filename, 'a')
  end
  if file then
    file:write(line, '\n')
    if (file:seek('end') or 0) > MAX_SIZE then
      file:close()
      file = nil
      os.rename(filename, filename .. '.old')
    end
  end
end

for name, level in pairs(vim.log.levels) do
  M[name], M.levels[name], M.levels[level] = level, level, name
  if name ~= 'OFF' then
    -- Without arguments these only say whether they would write.
    M[name:lower()] = function(...)
      if level >= threshold and select('#', ...) > 0 then
        local parts = { ('[%s][%s]'):format(name, os.date('%F %T')) }
        for index = 1, select('#', ...) do
          parts[index + 1] = format((select(index, ...)))
        end
        write(table.concat(parts, '\t'))
      end
      return level >= threshold
    end
  end
end

--- The path of the log.
---@return string
function M.get_filename()
  return filename
end

--- The lowest level that is logged.
---@return integer
function M.get_level()
  return threshold
end

--- Sets the lowest level that is logged. At `debug` every message is.
---@param level string|integer
function M.set_level(level)
  local number = type(level) == 'string' and M.levels[level:upper()] or level
  if type(number) ~= 'number' or not M.levels[number] then
    error(('Invalid log level: %s'):format(vim.inspect(level)), 2)
  end
  threshold = number
end

--- Sets how each logged value is written.
---@param handle fun(value: any): string
function M.set_format_func(handle)
  vim.validate('handle', handle, 'callable')
  format = handle
end

--- Whether a level is logged.
---@param level integer
---@return boolean
function M.should_log(level)
  return level >= threshold
end

return M
