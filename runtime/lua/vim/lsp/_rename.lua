-- Renaming a symbol.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local util = require('vim.lsp.util')

local M = {}

--- The milliseconds for which the IDE's question waits for the server's word on what is renamed.
local PATIENCE = 150

--- Called after a rename was applied.
---@type fun(client: vim.lsp.Client, edit: lsp.WorkspaceEdit)?
M.on_renamed = nil

---@param prepared table The result of `textDocument/prepareRename`.
---@param bufnr integer
---@param encoding string
---@return string?
local function old_name(prepared, bufnr, encoding)
  local range = prepared.range or prepared
  if prepared.placeholder or not range.start then
    return prepared.placeholder
  end
  local first = util._get_line_byte_from_position(bufnr, range.start, encoding)
  local last = util._get_line_byte_from_position(bufnr, range['end'], encoding)
  return (api.nvim_buf_get_lines(bufnr, range.start.line, range.start.line + 1, false)[1] or ''):sub(first + 1, last)
end

--- Renames the symbol under the cursor with the first client that can.
---@param new_name? string Asked for when absent.
---@param opts? { bufnr?: integer, name?: string, filter?: fun(client: vim.lsp.Client): boolean? }
function M.rename(new_name, opts)
  local bufnr, method = clients.buffer(opts and opts.bufnr), 'textDocument/rename'
  local waiting, word = clients.supporting(bufnr, method, opts), vim.fn.expand('<cword>')
  local places = {}
  for _, client in ipairs(waiting) do
    places[client] = clients.at_cursor()(client)
  end
  local try_next

  local function send(client, name)
    local versions = documents.versions(client)
    client:request(method, vim.tbl_extend('force', places[client], { newName = name }), function(err, edit, context)
      if not edit and #waiting > 0 then
        new_name = name
        return try_next()
      end
      context.versions = versions
      if client:_handler(method)(err, edit, context) and M.on_renamed then
        M.on_renamed(client, edit)
      end
    end, bufnr)
  end

  local function ask_name(client, default)
    if new_name then
      return send(client, new_name)
    end
    clients.prompt('input')({ prompt = 'New Name: ', default = default }, function(name)
      if name and name ~= '' then
        send(client, name)
      end
    end)
  end

  function try_next()
    local client = table.remove(waiting, 1)
    if not client or not client:supports_method('textDocument/prepareRename', bufnr) then
      return client and ask_name(client, word)
    end
    local is_settled = false
    client:request('textDocument/prepareRename', places[client], function(err, prepared)
      if is_settled then
        return
      end
      is_settled = true
      if prepared and api.nvim_buf_is_loaded(bufnr) then
        ask_name(client, old_name(prepared, bufnr, client.offset_encoding) or word)
      elseif #waiting > 0 then
        try_next()
      elseif not (err and err.exited) then
        clients.notify(err and 'Cannot rename: ' .. tostring(err.message) or 'Nothing to rename', vim.log.levels.INFO)
      end
    end, bufnr)
    -- Until the question is open, the new name's keys would be taken as commands.
    local asks_in_window = not new_name and clients.prompt('input') ~= vim.ui.input
    if asks_in_window and clients.wait(PATIENCE, function()
      return is_settled
    end) == 'timeout' then
      is_settled = true
      ask_name(client, word)
    end
  end
  try_next()
end

return M
