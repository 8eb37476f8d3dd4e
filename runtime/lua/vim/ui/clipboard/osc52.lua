-- The clipboard of the terminal, through the OSC 52 sequence. The functions here make those of `g:clipboard`.
local M = {}

---@param register string
---@param payload string
local function send(register, payload)
  vim.api.nvim_chan_send(vim.v.stderr, ('\27]52;%s;%s\27\\'):format(register == '+' and 'c' or 'p', payload))
end

---@param register '+'|'*'
---@return fun(lines: string[])
function M.copy(register)
  return function(lines)
    send(register, vim.base64.encode(table.concat(lines, '\n')))
  end
end

---@param register '+'|'*'
---@return fun(): string[]|0
function M.paste(register)
  return function()
    local answer
    local listener = vim.api.nvim_create_autocmd('TermResponse', {
      callback = function(event)
        answer = answer or event.data.sequence:match('^\27%]52;%w?;([%w+/=]*)')
      end,
    })
    send(register, '?')
    vim.wait(3000, function()
      return answer ~= nil
    end)
    vim.api.nvim_del_autocmd(listener)
    return answer and vim.split(vim.base64.decode(answer), '\n') or 0
  end
end

return M
