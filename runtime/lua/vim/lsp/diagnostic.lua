-- Takes pushed and pulled diagnostics to vim.diagnostic. They stay native until a script asks for them.

local api = vim.api
local clients = require('vim.lsp._clients')
local native = require('nerve.lsp')
local sets = require('nerve.diagnostic')

local M = {}

---@class vim.lsp.diagnostic.State
---@field report? userdata The last report that was shown.
---@field fingerprint? string Of the text when the file was closed.

--- By client, kind and file name.
---@type table<integer, table<'push'|'pull', table<string, vim.lsp.diagnostic.State>>>
local known = vim.defaulttable()

--- By client and buffer, the pull request that is under way.
---@type table<integer, table<integer, integer>>
local pulling = {}

--- By client, for those that were asked about their whole workspace: the request, and the last result's id by URI.
---@type table<integer, { request?: integer, results: table<string, string> }>
local workspaces = {}

---@type table<string, integer>
local namespaces = {}

--- The namespace of a client's pushed or pulled diagnostics.
---@param client_id integer
---@param is_pull? boolean
---@return integer
function M.get_namespace(client_id, is_pull)
  vim.validate('client_id', client_id, 'number')
  local key, client = client_id .. (is_pull and 'pull' or 'push'), clients.all[client_id]
  if not namespaces[key] then
    local name = ('vim.lsp.%s.%d'):format(client and client.name or 'unknown', client_id)
    local provider = client and vim.tbl_get(client.server_capabilities, 'diagnosticProvider', 'identifier')
    namespaces[key] = api.nvim_create_namespace(is_pull and name .. '.' .. (provider or 'nil') or name)
  end
  return namespaces[key]
end

---@param client vim.lsp.Client
---@param kind 'push'|'pull'
---@param uri string
---@param report userdata
---@param config? table
local function show(client, kind, uri, report, config)
  local name = vim.uri_to_fname(uri)
  if report:count() == 0 and vim.fn.bufexists(name) == 0 then
    return
  end
  local bufnr = vim.fn.bufadd(name)
  if client._dismissed[bufnr] or client._is_stopping then
    return
  elseif client.attached_buffers[bufnr] then
    known[client.id][kind][name] = { report = report }
  end
  local set = sets.from_report(report, bufnr, client.id, client.offset_encoding)
  vim.diagnostic._set(M.get_namespace(client.id, kind == 'pull'), bufnr, set, config)
end

---@param result table|userdata
---@return userdata
local function to_report(result)
  return type(result) == 'table' and native.decode('diagnostics', result) or result
end

--- The handler of `textDocument/publishDiagnostics`.
---@param params lsp.PublishDiagnosticsParams
---@param context { client_id: integer }
---@param config? vim.diagnostic.Opts
function M.on_publish_diagnostics(_, params, context, config)
  local client, report = clients.all[context.client_id], to_report(params)
  if client and report:uri() then
    show(client, 'push', report:uri(), report, config)
  end
end

--- The handler of `textDocument/diagnostic`.
---@param err lsp.ResponseError?
---@param result lsp.DocumentDiagnosticReport?
---@param context table
---@param config? vim.diagnostic.Opts
function M.on_diagnostic(err, result, context, config)
  local client = clients.all[context.client_id]
  if not client then
    return
  elseif err then
    local may_retry = type(err.data) ~= 'table' or err.data.retriggerRequest ~= false
    if err.code == vim.lsp.protocol.ErrorCodes.ServerCancelled and may_retry then
      vim.defer_fn(function()
        M._pull(client, context.bufnr)
      end, 100)
    end
  elseif result and not to_report(result):is_unchanged() then
    show(client, 'pull', context.params.textDocument.uri, to_report(result), config)
  end
end

local originals = { on_publish_diagnostics = M.on_publish_diagnostics, on_diagnostic = M.on_diagnostic }

--- The default handlers, and the names in this module that they call.
---@type table<function, string>
M._forwarders = {}

--- Whether `handler` leads here without passing a script that expects tables.
---@param handler function?
---@return boolean
function M._is_native(handler)
  local name = handler and M._forwarders[handler]
  return name ~= nil and M[name] == originals[name]
end

---@param client vim.lsp.Client
---@param bufnr integer
function M._pull(client, bufnr)
  local method = 'textDocument/diagnostic'
  if not client.attached_buffers[bufnr] or not client:supports_method(method, bufnr) then
    return
  end
  pulling[client.id] = pulling[client.id] or {}
  local running, handler = pulling[client.id], client:_handler(method)
  if client.requests[running[bufnr]] then
    client:cancel_request(running[bufnr])
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr) }
  running[bufnr] =
    select(2, client:_request(M._is_native(handler) and 'diagnostics' or nil, method, params, handler, bufnr))
end

--- Asks for the diagnostics of all files. Those of an open file come from the request for that file.
---@param client vim.lsp.Client
---@param only_again? boolean Whether to ask only a server that has been asked before.
function M._pull_workspace(client, only_again)
  if only_again and not workspaces[client.id] then
    return
  end
  local state, previous = workspaces[client.id] or { results = {} }, {}
  workspaces[client.id] = state
  if client.requests[state.request] then
    client:cancel_request(state.request)
  end
  for uri, id in vim.spairs(state.results) do
    previous[#previous + 1] = { uri = uri, value = id }
  end
  local function on_answer(err, result)
    if err then
      return clients.report(client.id, err)
    end
    for _, report in ipairs(result and result.items or {}) do
      local name = vim.uri_to_fname(report.uri)
      state.results[report.uri] = report.resultId
      local is_open = vim.fn.bufloaded(name) == 1 and client.attached_buffers[vim.fn.bufadd(name)]
      if report.kind ~= 'unchanged' and not is_open then
        show(client, 'pull', report.uri, to_report(report))
      end
    end
  end
  local identifier = vim.tbl_get(client.server_capabilities, 'diagnosticProvider', 'identifier')
  local params = { identifier = identifier, previousResultIds = previous }
  state.request = select(2, client:request('workspace/diagnostic', params, on_answer))
end

--- Many servers say nothing about a file that is opened again unchanged, so its diagnostics are kept for that.
---@param client vim.lsp.Client
---@param bufnr integer
---@param event 'open'|'change'|'close'
function M._observe(client, bufnr, event)
  local name = api.nvim_buf_get_name(bufnr)
  for kind, files in pairs(event ~= 'change' and known[client.id] or {}) do
    local state = rawget(files, name)
    if state and event == 'close' then
      state.fingerprint = native.fingerprint(bufnr)
    elseif state and state.fingerprint == native.fingerprint(bufnr) then
      show(client, kind, vim.uri_from_bufnr(bufnr), state.report)
    end
  end
  if event == 'close' then
    for _, kind in ipairs({ 'push', 'pull' }) do
      if namespaces[client.id .. kind] then
        vim.diagnostic.reset(namespaces[client.id .. kind], bufnr)
      end
    end
  elseif event == 'change' then
    M._pull(client, bufnr)
  else
    vim.schedule(function()
      M._pull(client, bufnr)
    end)
  end
end

--- Removes the diagnostics of a client that has ended, also from files that were never opened.
---@param client vim.lsp.Client
function M._forget(client)
  known[client.id], pulling[client.id], workspaces[client.id] = nil, nil, nil
  for _, kind in ipairs({ 'push', 'pull' }) do
    if namespaces[client.id .. kind] then
      vim.diagnostic.reset(namespaces[client.id .. kind])
    end
  end
end

--- Converts diagnostics to the protocol's form. Those from a server go back as they came.
---@param diagnostics vim.Diagnostic[]
---@return lsp.Diagnostic[]
function M.from(diagnostics)
  return vim.tbl_map(function(diagnostic)
    local tags = diagnostic._tags or {}
    local numbers = vim.list_extend({ tags.unnecessary and 1 or nil }, { tags.deprecated and 2 or nil })
    return type(diagnostic.user_data) == 'table' and diagnostic.user_data.lsp
      or {
        range = {
          start = { line = diagnostic.lnum, character = diagnostic.col },
          ['end'] = { line = diagnostic.end_lnum, character = diagnostic.end_col },
        },
        severity = diagnostic.severity,
        message = diagnostic.message,
        source = diagnostic.source,
        code = diagnostic.code,
        tags = numbers[1] and numbers or nil,
      }
  end, diagnostics)
end

---@deprecated Use `vim.diagnostic.reset()`.
function M.reset(client_id, buffers)
  for bufnr in pairs(buffers) do
    vim.diagnostic.reset(M.get_namespace(client_id), bufnr)
  end
end

---@deprecated Use `vim.diagnostic.get()`.
function M.get_line_diagnostics(bufnr, line, opts, client_id)
  return M.from(vim.diagnostic.get(bufnr or 0, {
    lnum = line or api.nvim_win_get_cursor(0)[1] - 1,
    severity = opts and opts.severity,
    namespace = client_id and M.get_namespace(client_id),
  }))
end

return M
