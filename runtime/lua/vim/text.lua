-- Hexadecimal coding and indentation of text.
local M = {}

--- Bytes as hexadecimal digits.
---@param text string
---@return string
function M.hexencode(text)
  return (text:gsub('.', function(character)
    return ('%02X'):format(character:byte())
  end))
end

--- The bytes that hexadecimal digits stand for.
---@param digits string
---@return string? text
---@return string? problem
function M.hexdecode(digits)
  if #digits % 2 == 1 then
    return nil, 'string must have an even number of hex characters'
  elseif digits:find('%X') then
    return nil, 'string must contain only hex characters'
  end
  local text = digits:gsub('..', function(pair)
    return string.char(tonumber(pair, 16))
  end)
  return text, nil
end

--- Sets the indent that the non-empty lines share to `size`.
---@param size integer
---@param text string
---@param opts? { expandtab?: integer }
---@return string text
---@return integer old_size
function M.indent(size, text, opts)
  vim.validate('size', size, 'number')
  vim.validate('text', text, 'string')
  local lines = vim.split(text, '\n', { plain = true })
  local unit, shared
  for index, line in ipairs(lines) do
    if opts and opts.expandtab then
      line = line:gsub('^[ \t]+', function(blanks)
        return (blanks:gsub('\t', (' '):rep(opts.expandtab)))
      end)
      lines[index] = line
    end
    if line ~= '' then
      unit = unit or line:match('^[ \t]')
      shared = math.min(shared or math.huge, #line:match('^' .. (unit or ' ') .. '*'))
    end
  end
  for index, line in ipairs(lines) do
    lines[index] = line ~= '' and (unit or ' '):rep(size) .. line:sub(shared + 1) or ''
  end
  return table.concat(lines, '\n'), shared or 0
end

return M
