-- Features that other programs provide.
local M = vim._defer_require('vim.provider', { python = true, remote = true })

--- For `has()`: whether the feature "python3" or "clipboard" can work.
---@param feature string
---@return boolean
function M.has(feature)
  if feature:find('clipboard') then
    return require('nerve.clipboard').provider() ~= nil
  end
  return vim.g.loaded_python3_provider ~= 0 and M.python.detect_by_module('neovim') ~= nil
end

return M
