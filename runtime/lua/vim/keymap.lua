-- Mappings to keys or Lua functions.
local M = {}
local api = vim.api

---@class vim.keymap.set.Opts
---@field buffer? integer|boolean
---@field remap? boolean
---@field expr? boolean
---@field replace_keycodes? boolean
---@field silent? boolean
---@field nowait? boolean
---@field unique? boolean
---@field desc? string

--- Maps keys to other keys or to a function. The result is not mapped again unless `remap` is set.
---@param modes string|string[]
---@param lhs string
---@param rhs string|function
---@param opts? vim.keymap.set.Opts
function M.set(modes, lhs, rhs, opts)
  vim.validate('mode', modes, { 'string', 'table' })
  vim.validate('lhs', lhs, 'string')
  vim.validate('rhs', rhs, { 'string', 'function' })
  vim.validate('opts', opts, 'table', true)
  opts = opts or {}
  local flags = {}
  for key, value in pairs(opts) do
    flags[key] = value
  end
  flags.buffer, flags.remap, flags.noremap = nil, nil, not opts.remap
  if opts.expr then
    flags.replace_keycodes = opts.replace_keycodes ~= false
  end
  if type(rhs) == 'function' then
    flags.callback, rhs = rhs, ''
  end
  for _, mode in ipairs(type(modes) == 'table' and modes or { modes }) do
    if opts.buffer then
      api.nvim_buf_set_keymap(opts.buffer == true and 0 or opts.buffer, mode, lhs, rhs, flags)
    else
      api.nvim_set_keymap(mode, lhs, rhs, flags)
    end
  end
end

--- Removes a mapping.
---@param modes string|string[]
---@param lhs string
---@param opts? { buffer?: integer|boolean }
function M.del(modes, lhs, opts)
  vim.validate('mode', modes, { 'string', 'table' })
  vim.validate('lhs', lhs, 'string')
  local buffer = opts and opts.buffer
  for _, mode in ipairs(type(modes) == 'table' and modes or { modes }) do
    if buffer then
      api.nvim_buf_del_keymap(buffer == true and 0 or buffer, mode, lhs)
    else
      api.nvim_del_keymap(mode, lhs)
    end
  end
end

return M
