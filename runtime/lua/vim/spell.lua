-- vim.spell: spell checking of a string.
local M = {}

--- The misspelt words of `text`, by the current buffer's 'spelllang'. Each has its kind and its byte position from 1.
---@param text string
---@return [string, 'bad'|'rare'|'caps', integer][]
function M.check(text)
  vim.validate('text', text, 'string')
  return require('nerve.internals').spelling_faults(text)
end

return M
