-- What the editor does with messages from a server, and with answers to requests that name no handler.

local api = vim.api
local clients = require('vim.lsp._clients')
local log = require('vim.lsp.log')
local registrations = require('vim.lsp._registrations')

---@type table<string, lsp.Handler>
local M = {}

--- Defines a handler that gets the client, and is not called for an error or for a client that is gone.
---@param method string
---@param handle fun(client: vim.lsp.Client, result: any, context: table, config: table?): any
local function define(method, handle)
  M[method] = function(err, result, context, config)
    if err then
      return clients.report(context.client_id, err)
    end
    local client = clients.all[context.client_id]
    return client and handle(client, result, context, config)
  end
end

define('$/progress', function(client, params)
  local value, pending = params.value, client.progress.pending
  local kind = type(value) == 'table' and value.kind or nil
  if kind then
    value.title = value.title or pending[params.token]
    pending[params.token] = kind ~= 'end' and value.title or nil
  end
  client.progress:push(params)
  api.nvim_exec_autocmds(
    'LspProgress',
    { pattern = kind, modeline = false, data = { client_id = client.id, params = params } }
  )
end)

define('window/workDoneProgress/create', function()
  return vim.NIL
end)

define('client/registerCapability', function(client, params)
  registrations.register(client, params.registrations)
  local pulls = vim.iter(params.registrations):any(function(registration)
    return registration.method == 'textDocument/diagnostic'
  end)
  for bufnr in pairs(client.attached_buffers) do
    require('vim.lsp._defaults').apply(client, bufnr)
    if pulls then
      vim.lsp.diagnostic._pull(client, bufnr)
    end
  end
  return vim.NIL
end)

define('client/unregisterCapability', function(client, params)
  -- The protocol misspells this field.
  registrations.unregister(client, params.unregisterations or params.unregistrations or {})
  return vim.NIL
end)

define('workspace/applyEdit', function(client, params)
  local applied, failure = require('vim.lsp._documents').apply_requested(client, params.edit)
  return { applied = applied, failureReason = failure }
end)

define('workspace/configuration', function(client, params)
  return vim.tbl_map(function(item)
    local value = client.settings
    if item.section and item.section ~= '' then
      value = vim.tbl_get(value, unpack(vim.split(item.section, '.', { plain = true })))
    elseif not next(value) then
      value = vim.empty_dict()
    end
    return value == nil and vim.NIL or value
  end, params.items or {})
end)

define('workspace/workspaceFolders', function(client)
  return client.workspace_folders or vim.NIL
end)

local LEVELS = { vim.log.levels.ERROR, vim.log.levels.WARN, vim.log.levels.INFO, vim.log.levels.INFO }

define('window/logMessage', function(client, params)
  log[({ 'error', 'warn', 'info', 'info' })[params.type] or 'debug'](client.name, params.message)
  return params
end)

--- Of a run of messages with less than this many milliseconds between them, only the first few are shown.
local RUN_GAP, SHOWN_OF_RUN = 1000, 5

---@type table<vim.lsp.Client, { count: integer, last: number }>
local runs = setmetatable({}, { __mode = 'k' })

define('window/showMessage', function(client, params)
  local kind, now, run = vim.lsp.protocol.MessageType[params.type], vim.uv.hrtime() / 1e6, runs[client]
  runs[client] = { count = run and now - run.last < RUN_GAP and run.count + 1 or 1, last = now }
  if runs[client].count > SHOWN_OF_RUN then
    log.warn(client.name, params.message)
  elseif kind == 'Error' then
    clients.notify(('LSP[%s] %s'):format(client.name, params.message), vim.log.levels.ERROR)
  else
    log.info(client.name, params.message)
    api.nvim_echo({ { clients.one_line(('LSP[%s][%s] %s'):format(client.name, kind, params.message)) } }, true, {})
  end
  return params
end)

define('window/showMessageRequest', function(client, params)
  local thread = coroutine.running()
  if not thread or #(params.actions or {}) == 0 then
    clients.notify(('LSP[%s] %s'):format(client.name, params.message), LEVELS[params.type])
    return vim.NIL
  end
  local options = {
    kind = 'lsp_message',
    prompt = params.message .. ': ',
    format_item = function(action)
      return (action.title:gsub('\r?\n', '\\n'))
    end,
  }
  vim.schedule(function()
    vim.ui.select(params.actions, options, function(choice)
      coroutine.resume(thread, choice or vim.NIL)
    end)
  end)
  return coroutine.yield()
end)

define('window/showDocument', function(client, params)
  if params.external then
    return { success = vim.ui.open(params.uri) ~= nil }
  end
  local location, options =
    { uri = params.uri, range = params.selection }, { reuse_win = true, focus = params.takeFocus }
  return { success = vim.lsp.util.show_document(location, client.offset_encoding, options) }
end)

for method, module in pairs({
  ['workspace/codeLens/refresh'] = 'vim.lsp.codelens',
  ['workspace/diagnostic/refresh'] = 'vim.lsp.diagnostic',
  ['workspace/foldingRange/refresh'] = 'vim.lsp._folding',
  ['workspace/semanticTokens/refresh'] = 'vim.lsp.semantic_tokens',
}) do
  define(method, function(client)
    for bufnr in pairs(client.attached_buffers) do
      require(module)._pull(client, bufnr)
    end
    if module == 'vim.lsp.diagnostic' then
      vim.lsp.diagnostic._pull_workspace(client, true)
    end
    return vim.NIL
  end)
end

for method, target in pairs({
  ['textDocument/publishDiagnostics'] = { 'diagnostic', 'on_publish_diagnostics' },
  ['textDocument/diagnostic'] = { 'diagnostic', 'on_diagnostic' },
  ['textDocument/codeLens'] = { 'codelens', 'on_codelens' },
  ['workspace/inlayHint/refresh'] = { 'inlay_hint', 'on_refresh' },
  ['textDocument/inlayHint'] = { 'inlay_hint', 'on_inlayhint' },
}) do
  M[method] = function(...)
    return vim.lsp[target[1]][target[2]](...)
  end
end
vim.lsp.diagnostic._forwarders[M['textDocument/publishDiagnostics']] = 'on_publish_diagnostics'
vim.lsp.diagnostic._forwarders[M['textDocument/diagnostic']] = 'on_diagnostic'

define('workspace/executeCommand', function() end)

define('textDocument/rename', function(client, edit, context)
  if not edit then
    return vim.notify("Language server couldn't provide rename result", vim.log.levels.INFO)
  end
  return require('vim.lsp._workspace_edit').apply(edit, client.offset_encoding, context.versions)
end)

for _, method in ipairs({ 'formatting', 'rangeFormatting', 'rangesFormatting' }) do
  define('textDocument/' .. method, function(client, edits, context)
    if edits then
      require('vim.lsp._format').apply(edits, context.bufnr, client, context.version)
    end
  end)
end

define('textDocument/documentHighlight', function(client, references, context)
  if references and api.nvim_buf_is_loaded(context.bufnr) then
    vim.lsp.util.buf_highlight_references(context.bufnr, references, client.offset_encoding)
  end
end)

define('textDocument/completion', function(client, result)
  vim.lsp.completion._show({ { client = client, list = result and require('nerve.lsp').decode('completion', result) } })
end)

for _, names in ipairs({
  { 'textDocument/hover', 'hover', 'show_hover' },
  { 'textDocument/signatureHelp', 'signature_help', 'show_signatures' },
}) do
  define(names[1], function(client, result, context, config)
    local answers = { result and { client = client, result = result } or nil }
    return require('vim.lsp._hover')[names[3]](answers, context, config or {})
  end)
  M[names[2]] = M[names[1]]
end

for method in
  ([[textDocument/documentSymbol workspace/symbol callHierarchy/incomingCalls callHierarchy/outgoingCalls
  typeHierarchy/subtypes typeHierarchy/supertypes]]):gmatch('%S+')
do
  define(method, function(client, result, context, config)
    local answers = { result and next(result) and { client = client, result = result } or nil }
    require('vim.lsp._navigation').show(answers, context, config or {})
  end)
end

return M
