-- 'tagfunc' through definitions and workspace symbols.

local clients = require('vim.lsp._clients')

local M = {}

--- Returns `vim.NIL` when no server has an answer, so that tag files are searched.
---@param pattern string
---@param flags string
---@return table[]|userdata
function M.tagfunc(pattern, flags)
  local at_cursor = flags:find('c') ~= nil
  local method = at_cursor and 'textDocument/definition' or 'workspace/symbol'
  if flags:find('[ir]') and not at_cursor or #vim.lsp.get_clients({ bufnr = 0, method = method }) == 0 then
    return vim.NIL
  end
  local tags = {}
  local results = vim.lsp.buf_request_sync(0, method, at_cursor and clients.at_cursor() or { query = pattern })
  for id, answer in vim.spairs(results or {}) do
    local found = clients.all[id] and answer.result or {}
    for _, entry in ipairs((found.uri or found.targetUri) and { found } or found) do
      local item = vim.lsp.util.locations_to_items({ entry.location or entry }, clients.all[id].offset_encoding)[1]
      tags[#tags + 1] = {
        name = entry.name or pattern,
        filename = item.filename,
        cmd = ([[/\%%%dl\%%%dc/]]):format(item.lnum, item.col),
        kind = entry.kind and (vim.lsp.protocol.SymbolKind[entry.kind] or 'Unknown'),
      }
    end
  end
  return #tags > 0 and tags or vim.NIL
end

return M
