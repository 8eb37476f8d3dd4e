-- The options and the mapping that a buffer gets when a client attaches, unless the user has set them.

local M = {}

--- Whether an option is empty or was set by a bundled file.
---@param bufnr integer
---@param name string
---@return boolean
local function is_unclaimed(bufnr, name)
  if vim.bo[bufnr][name] == '' then
    return true
  end
  local script = vim.api.nvim_get_option_info2(name, { buf = bufnr }).last_set_sid or 0
  local info = script > 0 and vim.fn.getscriptinfo({ sid = script })[1]
  return info and vim.startswith(info.name, vim.env.VIMRUNTIME .. '/') or false
end

---@param client vim.lsp.Client
---@param bufnr integer
function M.apply(client, bufnr)
  local options = vim.bo[bufnr]
  local function offers(method)
    return client:supports_method('textDocument/' .. method, bufnr)
  end
  if offers('definition') and is_unclaimed(bufnr, 'tagfunc') then
    options.tagfunc = 'v:lua.vim.lsp.tagfunc'
  end
  if offers('completion') and is_unclaimed(bufnr, 'omnifunc') then
    options.omnifunc = 'v:lua.vim.lsp.omnifunc'
  end
  if offers('rangeFormatting') and is_unclaimed(bufnr, 'formatprg') and is_unclaimed(bufnr, 'formatexpr') then
    options.formatexpr = 'v:lua.vim.lsp.formatexpr()'
  end
  if offers('hover') and is_unclaimed(bufnr, 'keywordprg') then
    vim.api.nvim_buf_call(bufnr, function()
      if vim.fn.maparg('K', 'n') == '' then
        vim.keymap.set('n', 'K', function()
          vim.lsp.buf.hover()
        end, { buffer = bufnr, desc = 'vim.lsp.buf.hover()' })
      end
    end)
  end
end

--- Gives the options back when the last server of a buffer has ended.
---@param bufnr integer
function M.withdraw(bufnr)
  if vim.api.nvim_buf_is_loaded(bufnr) and #vim.lsp.get_clients({ bufnr = bufnr }) == 0 then
    for _, name in ipairs({ 'tagfunc', 'omnifunc', 'formatexpr' }) do
      if vim.bo[bufnr][name]:gsub('%(%)$', '') == 'v:lua.vim.lsp.' .. name then
        vim.bo[bufnr][name] = ''
      end
    end
  end
end

return M
