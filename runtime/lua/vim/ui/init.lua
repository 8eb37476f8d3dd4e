-- Questions to the user. Plugins replace these functions.
local M = {}

--- Lets the user pick one of `items`.
---@generic T
---@param items T[]
---@param opts? { prompt?: string, format_item?: (fun(item: T): string), kind?: string }
---@param on_choice fun(item: T?, index: integer?)
function M.select(items, opts, on_choice)
  vim.validate('items', items, 'table')
  vim.validate('on_choice', on_choice, 'function')
  opts = opts or {}
  local menu = { opts.prompt or 'Select one of:' }
  for index, item in ipairs(items) do
    menu[index + 1] = index .. ': ' .. (opts.format_item or tostring)(item)
  end
  local index = vim.fn.inputlist(menu)
  if index >= 1 and index <= #items then
    return on_choice(items[index], index)
  end
  on_choice(nil, nil)
end

--- Asks for a line of text. `on_confirm` gets nil when the user cancels.
---@param opts? { prompt?: string, default?: string, completion?: string, highlight?: function }
---@param on_confirm fun(text: string?)
function M.input(opts, on_confirm)
  vim.validate('opts', opts, 'table', true)
  vim.validate('on_confirm', on_confirm, 'function')
  local ok, answer = pcall(vim.fn.input, vim.tbl_extend('force', opts or {}, { cancelreturn = vim.NIL }))
  on_confirm(ok and answer ~= vim.NIL and answer or nil)
end

--- Opens a path or URL with the system's handler.
---@param path string
---@param opts? { cmd?: string[] }
---@return vim.SystemObj? process
---@return string? problem
function M.open(path, opts)
  vim.validate('path', path, 'string')
  local command = opts and opts.cmd and vim.list_slice(opts.cmd)
  local openers = jit.os == 'OSX' and { 'open' } or { 'xdg-open', 'wslview', 'explorer.exe' }
  for _, opener in ipairs(openers) do
    command = command or vim.fn.executable(opener) == 1 and { opener }
  end
  if not command then
    return nil, 'vim.ui.open: no handler found (tried: ' .. table.concat(openers, ', ') .. ')'
  end
  command[#command + 1] = path:find('^%w+:') and path or vim.fs.normalize(path)
  -- The handler may leave an application running, which must not hold our pipes.
  return vim.system(command, { text = true, detach = true, stdout = false, stderr = false }), nil
end

--- The URLs under the cursor: those of extmarks, or else the file name or URL in the text.
---@return string[]
function M._get_urls()
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  local at, urls = { row - 1, column }, {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, at, at, { details = true, overlap = true })) do
    urls[#urls + 1] = mark[4].url
  end
  for first, url, last in vim.api.nvim_get_current_line():gmatch('()(%a[%w+.-]*://[^%s<>"\'`)%]]+)()') do
    if #urls == 0 and first <= column + 1 and column + 1 < last then
      urls[1] = url:gsub('[.,;:]$', '')
    end
  end
  return #urls > 0 and urls or { vim.fn.expand('<cfile>') }
end

return M
