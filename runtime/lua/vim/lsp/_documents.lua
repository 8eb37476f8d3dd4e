-- Tells servers when a buffer is opened, changed, saved, renamed and closed. What changed is worked out natively.

local api = vim.api
local clients = require('vim.lsp._clients')
local native = require('nerve.lsp')

local M = {}

local group = api.nvim_create_augroup('nerve.lsp.documents', {})

--- By client and buffer, the URI under which the server knows the buffer.
---@type table<vim.lsp.Client, table<integer, string>>
local opened = setmetatable({}, { __mode = 'k' })

--- By client and buffer, the version on which an edit that the server asks for unprompted is taken to rest.
---@type table<vim.lsp.Client, table<integer, integer>>
local bases = setmetatable({}, { __mode = 'k' })

---@type table<vim.lsp.Client, uv.uv_timer_t>
local timers = {}

---@type table<integer, true>
local watched = {}

--- What follows a document: each is called with the client, the buffer, and `open`, `change` or `close`.
---@type fun(client: vim.lsp.Client, bufnr: integer, event: string)[]
M.observers = {}

---@param client vim.lsp.Client
---@param bufnr integer
---@param event string
local function observe(client, bufnr, event)
  vim.lsp.diagnostic._observe(client, bufnr, event)
  for _, observer in ipairs(M.observers) do
    observer(client, bufnr, event)
  end
end

--- The open buffer that a message is about.
---@param client vim.lsp.Client
---@param params any
---@return integer?
function M.buffer_of(client, params)
  local uri = type(params) == 'table' and vim.tbl_get(params, 'textDocument', 'uri')
  for bufnr, known in pairs(uri and opened[client] or {}) do
    if known == uri then
      return bufnr
    end
  end
end

--- Sends the changes that the server has not seen, in all of its buffers.
---@param client vim.lsp.Client
function M.flush(client)
  if not opened[client] or vim.in_fast_event() then
    return
  end
  local kind = vim.tbl_get(client.server_capabilities, 'textDocumentSync', 'change') or 0
  local encoding = kind == 2 and client.flags.allow_incremental_sync ~= false and client.offset_encoding or nil
  -- The edit of a command rests on the text at its start, whatever the server hears while it runs.
  local runs_command = vim.iter(pairs(client.requests)):any(function(_, request)
    return request.method == 'workspace/executeCommand' and request.type == 'pending'
  end)
  bases[client] = runs_command and bases[client] or M.versions(client)
  local changed = {}
  for bufnr, uri in pairs(opened[client]) do
    local changes = native.changes(bufnr, client.id, encoding)
    if changes and kind ~= 0 then
      local document = { uri = uri, version = native.version(bufnr) }
      client:notify('textDocument/didChange', { textDocument = document, contentChanges = changes })
    end
    changed[#changed + 1] = changes and bufnr or nil
  end
  for _, bufnr in ipairs(changed) do
    vim.schedule(function()
      if opened[client][bufnr] then
        observe(client, bufnr, 'change')
      end
    end)
  end
end

-- The timer runs from the first change that is not sent, so steady typing does not starve the server.
native.on_stale(function(client_id)
  local client = clients.all[client_id]
  if client and not timers[client] then
    clients.debounce(timers, client, client.flags.debounce_text_changes or 150, function()
      M.flush(client)
    end)
  end
end)

---@param client vim.lsp.Client
---@param bufnr integer
function M.open(client, bufnr)
  opened[client] = opened[client] or {}
  if opened[client][bufnr] or not api.nvim_buf_is_loaded(bufnr) then
    return
  end
  local uri, text = vim.uri_from_bufnr(bufnr), native.open_document(bufnr, client.id)
  if client:supports_method('textDocument/didOpen', bufnr) then
    local language = client.get_language_id(bufnr, vim.bo[bufnr].filetype)
    opened[client][bufnr] = uri
    client:notify('textDocument/didOpen', {
      textDocument = { uri = uri, languageId = language, version = native.version(bufnr), text = text },
    })
  end
  opened[client][bufnr] = uri
  observe(client, bufnr, 'open')
end

---@param client vim.lsp.Client
---@param bufnr integer
local function close(client, bufnr)
  local uri = opened[client] and opened[client][bufnr]
  if uri then
    opened[client][bufnr] = nil
    observe(client, bufnr, 'close')
    native.close_document(bufnr, client.id)
    if client:supports_method('textDocument/didClose', bufnr) then
      client:notify('textDocument/didClose', { textDocument = { uri = uri } })
    end
  end
end

---@param client vim.lsp.Client
---@param bufnr integer
function M.detach(client, bufnr)
  if client.initialized and api.nvim_buf_is_valid(bufnr) then
    api.nvim_exec_autocmds('LspDetach', { buffer = bufnr, modeline = false, data = { client_id = client.id } })
  end
  close(client, bufnr)
  client.attached_buffers[bufnr] = nil
end

--- What to do for each client of a buffer, by event.
---@type table<string, fun(client: vim.lsp.Client, bufnr: integer)>
local reactions = {}

function reactions.BufWritePre(client, bufnr)
  local params = { textDocument = { uri = vim.uri_from_bufnr(bufnr) }, reason = 1 }
  if client:supports_method('textDocument/willSave', bufnr) then
    client:notify('textDocument/willSave', params)
  end
  if client:supports_method('textDocument/willSaveWaitUntil', bufnr) then
    local answer = client:request_sync('textDocument/willSaveWaitUntil', params, 1000, bufnr)
    if answer and answer.result then
      require('vim.lsp._format').apply(answer.result, bufnr, client)
    end
  end
end

function reactions.BufFilePost(client, bufnr)
  if client.initialized and (opened[client] or {})[bufnr] ~= vim.uri_from_bufnr(bufnr) then
    close(client, bufnr)
    reactions.BufReadPost(client, bufnr)
  end
end

function reactions.BufWritePost(client, bufnr)
  reactions.BufFilePost(client, bufnr)
  local save = vim.tbl_get(client.server_capabilities, 'textDocumentSync', 'save')
  if save then
    local text = type(save) == 'table' and save.includeText and native.document_text(bufnr) or nil
    client:notify('textDocument/didSave', { textDocument = { uri = vim.uri_from_bufnr(bufnr) }, text = text })
  end
end

reactions.BufUnload = M.detach

--- A file that is read again is opened again, which is also how a user makes a server start afresh on it.
function reactions.BufReadPre(client, bufnr)
  close(client, bufnr)
  -- No BufReadPost follows a read that fails.
  vim.schedule(function()
    reactions.BufReadPost(client, bufnr)
  end)
end

function reactions.BufReadPost(client, bufnr)
  if client.initialized and client.attached_buffers[bufnr] and not (opened[client] or {})[bufnr] then
    M.open(client, bufnr)
    client:_start_tokens(bufnr)
  end
end

---@param client vim.lsp.Client
---@param bufnr integer
---@return boolean attached
function M.attach(client, bufnr)
  if not api.nvim_buf_is_loaded(bufnr) then
    return false
  end
  if not watched[bufnr] then
    watched[bufnr] = true
    api.nvim_create_autocmd(vim.tbl_keys(reactions), {
      group = group,
      buffer = bufnr,
      callback = function(event)
        for _, each in ipairs(vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })) do
          reactions[event.event](each, bufnr)
        end
      end,
    })
  end
  if not client.attached_buffers[bufnr] then
    client.attached_buffers[bufnr], client._dismissed[bufnr] = true, nil
    if client.initialized then
      client:on_attach(bufnr)
    end
  end
  return true
end

--- The present version of each of a client's buffers, to tell later whether its edits still fit.
---@param client vim.lsp.Client
---@return table<integer, integer>
function M.versions(client)
  local versions = {}
  for bufnr in pairs(client.attached_buffers) do
    versions[bufnr] = native.version(bufnr)
  end
  return versions
end

--- Applies an edit that a server has asked for, unless the user has typed in its files since the server last looked.
---@param client vim.lsp.Client
---@param edit lsp.WorkspaceEdit
---@return boolean applied
---@return string? failure
function M.apply_requested(client, edit)
  local versions, before = bases[client] or {}, M.versions(client)
  local applied, failure = vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding, versions)
  for bufnr, version in pairs(M.versions(client)) do
    -- The server's next edit rests on this one.
    versions[bufnr] = versions[bufnr] == before[bufnr] and version or versions[bufnr]
  end
  return applied ~= false, failure
end

return M
