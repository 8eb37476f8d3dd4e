-- Renaming a symbol or a file, with the edits that servers want for it.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local native = require('nerve.lsp')
local util = require('vim.lsp.util')

local M = {}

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
    client:request('textDocument/prepareRename', places[client], function(err, prepared)
      if prepared and api.nvim_buf_is_loaded(bufnr) then
        ask_name(client, old_name(prepared, bufnr, client.offset_encoding) or word)
      elseif #waiting > 0 then
        try_next()
      elseif not (err and err.exited) then
        clients.notify(err and 'Cannot rename: ' .. tostring(err.message) or 'Nothing to rename', vim.log.levels.INFO)
      end
    end, bufnr)
  end
  try_next()
end

--- The clients that want to hear of `operation` on `path`.
---@param operation 'willRename'|'didRename'
---@param path string
---@return vim.lsp.Client[]
local function interested(operation, path)
  local kind = vim.fn.isdirectory(path) == 1 and 'folder' or 'file'
  return vim.tbl_filter(function(client)
    local filters = vim.tbl_get(client.server_capabilities, 'workspace', 'fileOperations', operation, 'filters')
    return vim.iter(filters or {}):any(function(filter)
      local pattern = filter.pattern
      local ignore_case = vim.tbl_get(pattern, 'options', 'ignoreCase')
      return (pattern.matches or kind) == kind and native.matches_glob(pattern.glob, path, ignore_case)
    end)
  end, vim.lsp.get_clients())
end

--- Moves a file or folder, and lets a server mend what refers to it. It is one workspace edit.
---@param old string
---@param new string
function M.rename_file(old, new)
  local move = { oldUri = vim.uri_from_fname(vim.fs.abspath(old)), newUri = vim.uri_from_fname(vim.fs.abspath(new)) }
  local params, steps, encoding = { files = { move } }, {}, 'utf-16'
  local workspace_edit, listeners = require('vim.lsp._workspace_edit'), interested('didRename', old)
  for _, client in ipairs(interested('willRename', old)) do
    local answer = #steps == 0 and client:request_sync('workspace/willRenameFiles', params, 5000)
    if answer and answer.result then
      steps, encoding = workspace_edit.steps(answer.result), client.offset_encoding
    end
  end
  steps[#steps + 1] = vim.tbl_extend('force', move, { kind = 'rename' })
  for _, client in ipairs(workspace_edit.apply({ documentChanges = steps }, encoding) and listeners or {}) do
    client:notify('workspace/didRenameFiles', params)
  end
end

return M
