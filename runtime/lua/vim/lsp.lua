-- vim.lsp: starting clients, and sending requests for a buffer. The transport and document sync are native.

local api = vim.api
local clients = require('vim.lsp._clients')

local M = {}

local submodules = {}
for name in
  ([[buf client codelens completion diagnostic handlers inlay_hint log protocol rpc semantic_tokens
  util]]):gmatch('%S+')
do
  submodules[name] = 'vim.lsp.' .. name
end

--- Names that live in a submodule, which loads when one is first used.
local borrowed = {
  client_errors = { 'rpc', 'client_errors' },
  rpc_response_error = { 'rpc', 'rpc_response_error' },
  log_levels = { 'log', 'levels' },
  get_log_path = { 'log', 'get_filename' },
  set_log_level = { 'log', 'set_level' },
  config = { '_config', 'config' },
  enable = { '_config', 'enable' },
  is_enabled = { '_config', 'is_enabled' },
  _enabled_configs = { '_config', 'enabled' },
  omnifunc = { 'completion', '_omnifunc' },
  tagfunc = { '_tags', 'tagfunc' },
  formatexpr = { '_format', 'formatexpr' },
  foldexpr = { '_folding', 'foldexpr' },
  foldtext = { '_folding', 'foldtext' },
  foldclose = { '_folding', 'foldclose' },
}

setmetatable(M, {
  __index = function(_, name)
    if submodules[name] then
      M[name] = require(submodules[name])
    elseif borrowed[name] then
      M[name] = require('vim.lsp.' .. borrowed[name][1])[borrowed[name][2]]
    end
    return rawget(M, name)
  end,
})

--- Commands that the editor runs itself when a code action or a lens names them.
---@type table<string, fun(command: lsp.Command, context: table)>
M.commands = setmetatable({}, {
  __newindex = function(commands, name, run)
    vim.validate('name', name, 'string')
    vim.validate('command', run, 'callable')
    rawset(commands, name, run)
  end,
})

--- The clients that match every given field of `filter`, oldest first.
---@param filter? { id?: integer, bufnr?: integer, name?: string, method?: string }
---@return vim.lsp.Client[]
function M.get_clients(filter)
  vim.validate('filter', filter, 'table', true)
  filter = filter or {}
  local bufnr = filter.bufnr and clients.buffer(filter.bufnr)
  local found = {}
  for _, client in pairs(clients.all) do
    if
      (client.initialized or filter._uninitialized)
      and (not filter.id or client.id == filter.id)
      and (not filter.name or client.name == filter.name)
      and (not bufnr or client.attached_buffers[bufnr])
      and (not filter.method or client:supports_method(filter.method, bufnr))
    then
      found[#found + 1] = client
    end
  end
  table.sort(found, function(a, b)
    return a.id < b.id
  end)
  return found
end

--- A client, also one that is still starting.
---@param client_id integer
---@return vim.lsp.Client?
function M.get_client_by_id(client_id)
  return clients.all[client_id]
end

--- The buffers that a client serves.
---@param client_id integer
---@return integer[]
function M.get_buffers_by_client_id(client_id)
  return clients.all[client_id] and vim.tbl_keys(clients.all[client_id].attached_buffers) or {}
end

--- Whether a client's server has ended.
---@param client_id integer
---@return boolean
function M.client_is_stopped(client_id)
  return not clients.all[client_id]
end

--- Starts a client and attaches it to no buffer.
---@param config vim.lsp.ClientConfig
---@return integer? client_id
---@return string? failure
function M.start_client(config)
  local ok, client = pcall(M.client.create, config)
  if not ok then
    return nil, client
  end
  client:initialize()
  return client.id
end

---@param client vim.lsp.Client
---@param config vim.lsp.ClientConfig
---@return boolean
local function has_same_workspace(client, config)
  -- A server that the IDE defaults started does not have the user's settings.
  if client.name ~= config.name or client:is_stopped() or client.config.is_automatic ~= config.is_automatic then
    return false
  end
  local wanted, present = clients.workspace_folders(config) or {}, {}
  for _, folder in ipairs(client.workspace_folders or {}) do
    present[folder.uri] = true
  end
  if #wanted == 0 then
    return #(clients.workspace_folders(client.config) or {}) == 0
  end
  return vim.iter(wanted):all(function(folder)
    return present[folder.uri]
  end)
end

--- Attaches a buffer to a running client that fits `config`, or else to a new one.
---@param config vim.lsp.ClientConfig
---@param opts? { bufnr?: integer, attach?: boolean, silent?: boolean, reuse_client?: function }
---@return integer? client_id
function M.start(config, opts)
  opts = opts or {}
  local bufnr = clients.buffer(opts.bufnr)
  if not config.root_dir and opts._root_markers then
    config = vim.deepcopy(config)
    config.root_dir = vim.fs.root(bufnr, opts._root_markers)
  end
  if config.workspace_required and not clients.workspace_folders(config) then
    return M.log.info('no workspace for', config.name) and nil
  end
  local id, failure
  for _, client in ipairs(M.get_clients({ _uninitialized = true })) do
    id = id or (opts.reuse_client or has_same_workspace)(client, config) and client.id
  end
  if not id then
    id, failure = M.start_client(config)
  end
  if failure and not opts.silent then
    clients.notify(failure, vim.log.levels.WARN)
  end
  return id and (opts.attach == false or M.buf_attach_client(bufnr, id)) and id or nil
end

--- Asks servers to shut down, or with `force` ends them.
---@param client_id integer|integer[]|vim.lsp.Client[]
---@param force? boolean
function M.stop_client(client_id, force)
  for _, each in ipairs(type(client_id) == 'table' and not client_id.id and client_id or { client_id }) do
    local client = type(each) == 'table' and each or clients.all[each]
    if client then
      client:stop(force)
    end
  end
end

--- Opens a buffer in a client's server, and keeps it up to date there.
---@param bufnr integer
---@param client_id integer
---@return boolean attached
function M.buf_attach_client(bufnr, client_id)
  vim.validate('bufnr', bufnr, 'number', true)
  vim.validate('client_id', client_id, 'number')
  local client = clients.all[client_id]
  return client ~= nil and require('vim.lsp._documents').attach(client, clients.buffer(bufnr))
end

--- Closes a buffer in a client's server, and drops its diagnostics.
---@param bufnr integer
---@param client_id integer
function M.buf_detach_client(bufnr, client_id)
  bufnr = clients.buffer(bufnr)
  if M.buf_is_attached(bufnr, client_id) then
    clients.all[client_id]._dismissed[bufnr] = true
    require('vim.lsp._documents').detach(clients.all[client_id], bufnr)
  else
    vim.notify(('Buffer (id: %d) is not attached to client (id: %d). Cannot detach.'):format(bufnr, client_id))
  end
end

--- Whether a client serves a buffer.
---@param bufnr integer
---@param client_id integer
---@return boolean
function M.buf_is_attached(bufnr, client_id)
  return #M.get_clients({ bufnr = bufnr or 0, id = client_id, _uninitialized = true }) > 0
end

--- Sends a request to each client of the buffer that supports it, and calls `handler` for each answer.
---@param bufnr integer?
---@param method string
---@param params? table|fun(client: vim.lsp.Client, bufnr: integer): table?
---@param handler? lsp.Handler
---@param on_unsupported? function
---@return table<integer, integer> request_ids by client
---@return function cancel
function M.buf_request(bufnr, method, params, handler, on_unsupported)
  vim.validate('method', method, 'string')
  vim.validate('handler', handler, 'function', true)
  bufnr = clients.buffer(bufnr)
  local able, ids = M.get_clients({ bufnr = bufnr, method = method }), {}
  if #able == 0 and #M.get_clients({ bufnr = bufnr }) > 0 then
    (on_unsupported or clients.unsupported)(method)
  end
  for _, client in ipairs(able) do
    local own = type(params) == 'function' and params(client, bufnr) or type(params) ~= 'function' and params or nil
    local sent, id = client:request(method, own, handler, bufnr)
    ids[client.id] = sent and (id or 0) or nil
  end
  return ids,
    function()
      for client_id, id in pairs(ids) do
        local client = clients.all[client_id]
        if client and client.requests[id] then
          client:cancel_request(id)
        end
      end
    end
end

--- Like `buf_request()`, but calls `handler` once, with the answers by client.
---@param bufnr integer
---@param method string
---@param params? table|fun(client: vim.lsp.Client, bufnr: integer): table?
---@param handler fun(results: table<integer, { err?: lsp.ResponseError, result: any, context: table }>, context: table)
---@return function cancel
function M.buf_request_all(bufnr, method, params, handler)
  local results, expected, last_context = {}, nil, nil
  local function finish_if_complete()
    if last_context and expected == vim.tbl_count(results) then
      handler(results, last_context)
    end
  end
  local ids, cancel = M.buf_request(bufnr, method, params, function(err, result, context)
    -- Neovim's answers have no field for the context, so it stays out of comparisons and printing.
    results[context.client_id] =
      setmetatable({ err = err, error = err, result = result }, { __index = { context = context } })
    last_context = context
    finish_if_complete()
  end)
  expected = vim.tbl_count(ids)
  finish_if_complete()
  return cancel
end

--- Like `buf_request_all()`, but waits for the answers.
---@param bufnr integer
---@param method string
---@param params? table
---@param timeout_ms? integer 1000 by default
---@return table<integer, { error?: lsp.ResponseError, result: any }>? results
---@return string? failure
function M.buf_request_sync(bufnr, method, params, timeout_ms)
  local results
  local cancel = M.buf_request_all(bufnr, method, params, function(all)
    results = all
  end)
  local failure = clients.wait(timeout_ms, function()
    return results ~= nil
  end)
  if failure then
    cancel()
  end
  return results, failure
end

--- Sends a notification to each client of the buffer.
---@param bufnr integer?
---@param method string
---@param params any
---@return boolean sent to at least one client
function M.buf_notify(bufnr, method, params)
  local sent = false
  for _, client in ipairs(M.get_clients({ bufnr = bufnr or 0 })) do
    sent = client:notify(method, params) or sent
  end
  return sent
end

--- Takes the progress reports that came since the last call, and gives them as one line.
---@return string
function M.status()
  local parts, percentage = {}, nil
  for _, client in ipairs(M.get_clients()) do
    for progress in client.progress do
      local value = progress.value
      if type(value) == 'table' and value.kind then
        parts[#parts + 1] = value.title and value.message and value.title .. ': ' .. value.message
          or value.title
          or value.message
        percentage = value.percentage and math.max(percentage or 0, value.percentage) or percentage
      end
    end
  end
  return (percentage and ('%3d%%: '):format(percentage) or '') .. table.concat(parts, ', ')
end

--- A handler that calls `handler` with `config` as its defaults.
---@param handler lsp.Handler
---@param config table
---@return lsp.Handler
function M.with(handler, config)
  return function(err, result, context, own)
    return handler(err, result, context, vim.tbl_deep_extend('force', own or {}, config))
  end
end

---@deprecated Use `get_clients()`.
function M.get_active_clients(filter)
  return M.get_clients(filter)
end

---@deprecated Use `get_clients()`.
function M.buf_get_clients(bufnr)
  local by_id = {}
  for _, client in ipairs(M.get_clients({ bufnr = bufnr or 0 })) do
    by_id[client.id] = client
  end
  return by_id
end

---@deprecated Use `get_clients()`.
function M.for_each_buffer_client(bufnr, visit)
  for id, client in pairs(M.buf_get_clients(bufnr)) do
    visit(client, id, bufnr == 0 and api.nvim_get_current_buf() or bufnr)
  end
end

return M
