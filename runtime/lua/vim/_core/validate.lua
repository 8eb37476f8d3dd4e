-- Checks of function arguments.
local M = {}

local LONG_NAMES = { b = 'boolean', c = 'callable', f = 'function', n = 'number', s = 'string', t = 'table' }

--- What is wrong with `value`, or nil.
---@param name string
---@param value any
---@param validator vim.validate.Validator
---@param wanted? string
---@return string?
local function problem_with(name, value, validator, wanted)
  if type(validator) == 'function' then
    local valid, reason = validator(value)
    if not valid then
      local info = reason and '. Info: ' .. reason or ''
      return ('%s: expected %s, got %s%s'):format(name, wanted or '?', tostring(value), info)
    end
    return nil
  elseif type(validator) ~= 'string' and type(validator) ~= 'table' then
    return 'invalid validator: ' .. tostring(validator)
  end
  local kinds = {}
  for index, kind in ipairs(type(validator) == 'table' and validator or { validator }) do
    kind = LONG_NAMES[kind] or kind
    if kind == type(value) or kind == 'callable' and vim.is_callable(value) then
      return nil
    end
    kinds[index] = kind
  end
  return ('%s: expected %s, got %s'):format(name, wanted or table.concat(kinds, '|'), type(value))
end

---@alias vim.validate.Validator string|string[]|fun(value: any): boolean, string?

--- Raises an error unless `value` passes. The older form takes one table of `name = { value, validator, optional }`.
---@param name string|table<string, any[]>
---@param value? any
---@param validator? vim.validate.Validator
---@param optional? boolean|string
---@param message? string What was expected.
function M.validate(name, value, validator, optional, message)
  if validator == type(value) or value == nil and optional == true then
    return
  end
  local problem
  if validator then
    problem = problem_with(name, value, validator, type(optional) == 'string' and optional or message)
  elseif type(name) == 'table' then
    for key, spec in vim.spairs(name) do
      if type(spec) ~= 'table' then
        problem = problem or ('opt[%s]: expected table, got %s'):format(key, type(spec))
      elseif spec[1] ~= nil or spec[3] ~= true then
        problem = problem or problem_with(key, spec[1], spec[2], type(spec[3]) == 'string' and spec[3] or nil)
      end
    end
  else
    problem = 'invalid arguments'
  end
  if problem then
    error(problem, 2)
  end
end

return M
