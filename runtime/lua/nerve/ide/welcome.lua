-- A few lines for a new user in the empty buffer that Nerve starts with.

local api = vim.api

local HINTS = {
  { ':Pick files', 'find a file' },
  { ':Pick grep', 'find text' },
  { ':Explore', 'browse this folder' },
  { ':help', 'read the manual' },
  { ':q', 'quit' },
}

return function()
  local is_empty = api.nvim_buf_get_name(0) == '' and vim.fn.line('$') == 1 and vim.fn.getline(1) == ''
  if not is_empty or vim.bo.buftype ~= '' or vim.fn.winnr('$') > 1 or vim.fn.mode() ~= 'n' then
    return
  end
  local bufnr, namespace = api.nvim_get_current_buf(), api.nvim_create_namespace('nerve.ide.welcome')
  local margin, rows = (' '):rep(math.floor((vim.o.columns - 32) / 2)), {}
  for row = 1, math.floor((vim.o.lines - #HINTS - 7) / 2) do
    rows[row] = { { '~', 'EndOfBuffer' } }
  end
  local function add(...)
    rows[#rows + 1] = { { '~', 'EndOfBuffer' }, { margin }, ... }
  end
  add({ 'Nerve', 'Title' })
  add()
  for _, hint in ipairs(HINTS) do
    add({ ('%-14s'):format(hint[1]), 'Special' }, { hint[2], 'Comment' })
  end
  api.nvim_buf_set_extmark(bufnr, namespace, 0, 0, { virt_lines = rows })
  local endings = { 'InsertEnter', 'BufModifiedSet', 'BufLeave', 'BufFilePre', 'BufReadPre', 'BufNewFile', 'WinNew' }
  api.nvim_create_autocmd(endings, {
    once = true,
    callback = function()
      pcall(api.nvim_buf_clear_namespace, bufnr, namespace, 0, -1)
    end,
  })
end
