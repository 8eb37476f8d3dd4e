-- One client: its life from `initialize` to the server's exit, and its requests.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local log = require('vim.lsp.log')
local native = require('nerve.lsp')
local protocol = require('vim.lsp.protocol')
local registrations = require('vim.lsp._registrations')
local rpc = require('vim.lsp.rpc')

---@class vim.lsp.ClientConfig
---@field cmd string[]|fun(dispatchers: vim.lsp.rpc.Dispatchers, config: table): vim.lsp.rpc.PublicClient
---@field cmd_cwd? string
---@field cmd_env? table<string, any>
---@field detached? boolean
---@field name? string
---@field root_dir? string
---@field workspace_folders? lsp.WorkspaceFolder[]
---@field workspace_required? boolean
---@field capabilities? lsp.ClientCapabilities
---@field handlers? table<string, lsp.Handler>
---@field commands? table<string, fun(command: lsp.Command, context: table)>
---@field settings? table
---@field init_options? table
---@field offset_encoding? 'utf-8'|'utf-16'|'utf-32'
---@field get_language_id? fun(bufnr: integer, filetype: string): string
---@field flags? { allow_incremental_sync?: boolean, debounce_text_changes?: integer, exit_timeout?: integer|false }
---@field trace? 'off'|'messages'|'verbose'
---@field before_init? fun(params: lsp.InitializeParams, config: vim.lsp.ClientConfig)
---@field on_init? function|function[]
---@field on_attach? function|function[]
---@field on_exit? function|function[]
---@field on_error? fun(code: integer, err: string)

---@alias lsp.Handler fun(err: lsp.ResponseError?, result: any, context: table, config: table?): any, lsp.ResponseError?

---@class vim.lsp.Client
---@field id integer
---@field name string
---@field config vim.lsp.ClientConfig
---@field rpc vim.lsp.rpc.PublicClient
---@field initialized? true
---@field attached_buffers table<integer, true>
---@field capabilities lsp.ClientCapabilities
---@field server_capabilities? lsp.ServerCapabilities
---@field server_info? { name: string, version?: string }
---@field offset_encoding 'utf-8'|'utf-16'|'utf-32'
---@field root_dir? string
---@field workspace_folders? lsp.WorkspaceFolder[]
---@field settings table
---@field requests table<integer, { type: string, bufnr: integer, method: string }>
---@field progress vim.Ringbuf
---@field _dismissed table<integer, true> The buffers that the user detached, whose diagnostics are dropped.
local Client = {}
Client.__index = Client

local last_id = 0

--- Plugins written for older versions call these with a dot.
local DOT_CALLABLE = 'request request_sync notify cancel_request stop is_stopped supports_method on_attach'

---@param name string
---@param data table
---@param bufnr? integer
local function announce(name, data, bufnr)
  if not bufnr or api.nvim_buf_is_valid(bufnr) then
    api.nvim_exec_autocmds(name, { buffer = bufnr, modeline = false, data = data })
  end
end

--- Gives servers a moment to exit by themselves. Those that remain are ended natively.
local function on_leave()
  local patience = 30
  for _, client in pairs(clients.all) do
    patience = math.max(patience, client.flags.exit_timeout or 0)
    client:stop()
  end
  vim.wait(patience, function()
    return next(clients.all) == nil
  end, 2)
end

---@param config vim.lsp.ClientConfig
local function validate(config)
  vim.validate('config', config, 'table')
  vim.validate('cmd', config.cmd, { 'table', 'function' })
  for field in ('handlers capabilities cmd_env settings commands flags workspace_folders'):gmatch('%S+') do
    vim.validate(field, config[field] ~= vim.NIL and config[field] or nil, 'table', true)
  end
  for field in ('on_init on_attach on_exit before_init on_error get_language_id'):gmatch('%S+') do
    vim.validate(field, config[field], { 'function', 'table' }, true)
  end
  vim.validate('name', config.name, 'string', true)
end

--- Starts the server. It raises an error if that fails.
---@param config vim.lsp.ClientConfig
---@return vim.lsp.Client
function Client.create(config)
  validate(config)
  last_id = last_id + 1
  ---@type vim.lsp.Client
  local self = setmetatable({
    id = last_id,
    name = config.name or type(config.cmd) == 'table' and vim.fs.basename(config.cmd[1]) or tostring(last_id),
    config = config,
    attached_buffers = {},
    capabilities = vim.tbl_deep_extend('force', protocol.make_client_capabilities(), config.capabilities or {}),
    commands = config.commands or {},
    flags = config.flags or {},
    get_language_id = config.get_language_id or function(_, filetype)
      return filetype
    end,
    handlers = config.handlers or {},
    offset_encoding = config.offset_encoding and config.offset_encoding:lower():gsub('^utf(%d)', 'utf-%1') or 'utf-16',
    progress = vim.ringbuf(50),
    registrations = {},
    requests = {},
    root_dir = config.root_dir,
    server_capabilities = {},
    settings = config.settings or {},
    workspace_folders = clients.workspace_folders(config),
    _dismissed = {},
    _told = {},
  }, Client)
  self.progress.pending = {}
  self.dynamic_capabilities = registrations.face(self)
  for name in DOT_CALLABLE:gmatch('%S+') do
    self[name] = function(...)
      if rawequal(..., self) then
        return Client[name](...)
      end
      return Client[name](self, ...)
    end
  end

  local function bound(method)
    return function(...)
      return method(self, ...)
    end
  end
  local dispatchers = {
    notification = bound(Client._notification),
    server_request = bound(Client._server_request),
    on_error = bound(Client._on_error),
    on_exit = bound(Client._on_exit),
  }
  if type(config.cmd) == 'function' then
    self.rpc = config.cmd(dispatchers, config)
  else
    dispatchers._takes_payloads = true
    self.rpc =
      rpc.start(config.cmd, dispatchers, { cwd = config.cmd_cwd, env = config.cmd_env, detached = config.detached })
  end
  clients.all[self.id] = self
  api.nvim_create_autocmd(
    'VimLeavePre',
    { group = api.nvim_create_augroup('nerve.lsp.exit', {}), callback = on_leave }
  )
  return self
end

--- Calls the function or functions under `field` of the configuration. One that fails does not stop the others.
---@param field string
function Client:_run(field, ...)
  local callbacks = self.config[field]
  for _, callback in ipairs(vim.is_callable(callbacks) and { callbacks } or callbacks or {}) do
    local ok, err = pcall(callback, ...)
    if not ok then
      clients.notify(('%s: %s failed: %s'):format(self.name, field, err), vim.log.levels.ERROR)
    end
  end
end

--- Sends `initialize`, and attaches the waiting buffers when the server has answered.
function Client:initialize()
  local root = self.workspace_folders and self.workspace_folders[1]
  local params = {
    processId = vim.uv.os_getpid(),
    clientInfo = { name = 'Neovim', version = tostring(vim.version()) },
    rootUri = root and root.uri or vim.NIL,
    rootPath = root and vim.uri_to_fname(root.uri) or vim.NIL,
    workspaceFolders = self.workspace_folders or vim.NIL,
    initializationOptions = self.config.init_options,
    capabilities = self.capabilities,
    trace = (self.config.trace == 'messages' or self.config.trace == 'verbose') and self.config.trace or 'off',
    workDoneToken = '1',
  }
  self:_run('before_init', params, self.config)
  self.rpc.request('initialize', params, function(err, result)
    local capabilities = type(result) == 'table'
      and type(result.capabilities) == 'table'
      and protocol.resolve_capabilities(result.capabilities)
    if not capabilities then
      if not (err and err.exited) then
        local why = err and err.message or 'its answer has no valid capabilities'
        clients.notify(('%s did not start: %s'):format(self.name, why), vim.log.levels.ERROR)
        self:stop(true)
      end
      return
    end
    self.rpc.notify('initialized', vim.empty_dict())
    self.initialized, self.server_capabilities, self.server_info = true, capabilities, result.serverInfo
    self.offset_encoding = capabilities.positionEncoding or self.offset_encoding
    if next(self.settings) then
      self:notify('workspace/didChangeConfiguration', { settings = self.settings })
    end
    self:_run('on_init', self, result)
    for _, bufnr in ipairs(vim.tbl_keys(self.attached_buffers)) do
      if self.attached_buffers[bufnr] then
        self:on_attach(bufnr)
      end
    end
  end)
end

---@param method string
---@return lsp.Handler?
function Client:_handler(method)
  return self.handlers[method] or vim.lsp.handlers[method]
end

--- Like `request()`, but `handler` gets a native payload of the given form. It stays nil for a null result.
---@param form? 'diagnostics'|'completion'|'tokens'
---@param method string
---@param params table?
---@param handler lsp.Handler
---@param bufnr integer?
---@return boolean sent
---@return integer? request_id
function Client:_request(form, method, params, handler, bufnr)
  bufnr = clients.buffer(bufnr)
  documents.flush(self)
  local context =
    { method = method, client_id = self.id, bufnr = bufnr, params = params, version = native.version(bufnr) }
  local is_answered = false
  local function on_answer(err, result)
    is_answered = true
    handler(err, form and type(result) == 'table' and native.decode(form, result) or result, context)
  end
  local function on_reply(id)
    local request = self.requests[id]
    if request then
      request.type = 'complete'
      announce('LspRequest', { client_id = self.id, request_id = id, request = request }, bufnr)
      self.requests[id] = nil
    end
  end
  local sent, id = self.rpc.request(method, params, on_answer, on_reply, form)
  if sent and id and not is_answered then
    self.requests[id] = { type = 'pending', bufnr = bufnr, method = method }
    announce('LspRequest', { client_id = self.id, request_id = id, request = self.requests[id] }, bufnr)
  end
  return sent, id
end

--- Sends a request, after any changes that the server has not seen.
---@param method string
---@param params table?
---@param handler lsp.Handler? By default the client's or the global handler of `method`.
---@param bufnr integer?
---@return boolean sent
---@return integer? request_id
function Client:request(method, params, handler, bufnr)
  handler = handler
    or self:_handler(method)
    or error(('not found: %q request handler for client %q.'):format(method, self.name))
  return self:_request(nil, method, params, handler, bufnr)
end

--- Sends a request and waits for its answer.
---@param method string
---@param params table?
---@param timeout_ms integer? 1000 by default
---@param bufnr integer?
---@return { err: lsp.ResponseError?, result: any }?
---@return string? failure
function Client:request_sync(method, params, timeout_ms, bufnr)
  local outcome
  local sent, id = self:request(method, params, function(err, result)
    outcome = { err = err, result = result }
  end, bufnr)
  local failure = sent and clients.wait(timeout_ms, function()
    return outcome ~= nil
  end) or nil
  if failure and id then
    self:cancel_request(id)
  end
  return outcome, failure
end

--- Sends a notification, after any changes that the server has not seen.
---@param method string
---@param params table?
---@return boolean sent
function Client:notify(method, params)
  if method ~= 'textDocument/didChange' then
    documents.flush(self)
  end
  local sent = self.rpc.notify(method, params)
  if sent then
    local bufnr = documents.buffer_of(self, params)
    vim.schedule(function()
      announce('LspNotify', { client_id = self.id, method = method, params = params }, bufnr)
    end)
  end
  return sent
end

--- Tells the server that an answer is no longer wanted.
---@param id integer
---@return boolean sent
function Client:cancel_request(id)
  vim.validate('id', id, 'number')
  local request = self.requests[id]
  if request and request.type == 'pending' then
    request.type = 'cancel'
    announce('LspRequest', { client_id = self.id, request_id = id, request = request }, request.bufnr)
  end
  return self.rpc.notify('$/cancelRequest', { id = id })
end

--- Asks the server to shut down. With `force`, or when asked a second time, ends it.
---@param force? boolean
function Client:stop(force)
  force, self._is_stopping = force or self._is_stopping or not self.initialized, true
  if self.rpc.is_closing() then
    return
  elseif force then
    return self.rpc.terminate()
  end
  self.rpc.request('shutdown', nil, function(err)
    if err then
      self.rpc.terminate()
    else
      self.rpc.notify('exit')
    end
  end)
  vim.defer_fn(function()
    if clients.all[self.id] and not self.rpc.is_closing() then
      self.rpc.terminate()
    end
  end, self.flags.exit_timeout or 5000)
end

--- Whether the server has ended, or has been told to.
---@return boolean
function Client:is_stopped()
  return self._is_stopping or self.rpc.is_closing()
end

--- Runs a command in the editor if it is registered there, and otherwise in the server.
---@param command lsp.Command
---@param context? { bufnr?: integer }
---@param handler? lsp.Handler
function Client:exec_cmd(command, context, handler)
  context =
    vim.tbl_extend('force', context or {}, { client_id = self.id, bufnr = clients.buffer((context or {}).bufnr) })
  local run = self.commands[command.command] or vim.lsp.commands[command.command]
  local offered = vim.tbl_get(self.server_capabilities, 'executeCommandProvider', 'commands') or {}
  if run then
    run(command, context)
  elseif vim.list_contains(offered, command.command) or self.registrations['workspace/executeCommand'] then
    local params = { command = command.command, arguments = command.arguments }
    self:request('workspace/executeCommand', params, handler, context.bufnr)
  else
    clients.notify(
      ('%s needs an editor plugin for the command %s'):format(self.name, command.command),
      vim.log.levels.WARN
    )
  end
end

--- Opens the buffer in the server and tells the user's configuration.
---@param bufnr integer
function Client:on_attach(bufnr)
  self.attached_buffers[bufnr] = true
  documents.open(self, bufnr)
  require('vim.lsp._defaults').apply(self, bufnr)
  announce('LspAttach', { client_id = self.id }, bufnr)
  self:_run('on_attach', self, bufnr)
  self:_start_tokens(bufnr)
end

--- It waits, so that a callback of the attachment can take the capability away.
---@param bufnr integer
function Client:_start_tokens(bufnr)
  vim.schedule(function()
    local provider = self.server_capabilities.semanticTokensProvider
    if self.attached_buffers[bufnr] and type(provider) == 'table' and (provider.full or provider.range) then
      vim.lsp.semantic_tokens.start(bufnr, self.id)
    end
  end)
end

--- True also for a method that the protocol does not know.
---@param method string
---@param bufnr? integer
---@return boolean
function Client:supports_method(method, bufnr)
  local path = protocol._request_name_to_capability[method]
  if not path or vim.tbl_get(self.server_capabilities, unpack(path)) then
    return true
  end
  return registrations.supports(self, method, clients.buffer(type(bufnr) == 'table' and bufnr.bufnr or bufnr))
end

---@param method string
---@param params table|userdata
function Client:_notification(method, params)
  local handler = self:_handler(method)
  if type(params) == 'userdata' and not vim.lsp.diagnostic._is_native(handler) then
    params = params:table()
  end
  if handler then
    handler(nil, params, { method = method, client_id = self.id })
  end
end

---@param method string
---@param params table
---@return any, lsp.ResponseError?
function Client:_server_request(method, params)
  local handler = self:_handler(method)
  if handler then
    return handler(nil, params, { method = method, client_id = self.id })
  end
  return nil, rpc.rpc_response_error(protocol.ErrorCodes.MethodNotFound)
end

--- Each kind of error is shown once and logged a hundred times, since a broken server repeats itself.
---@param code integer
---@param err any
function Client:_on_error(code, err)
  self._told[code] = (self._told[code] or 0) + 1
  if self._told[code] <= 100 then
    log.error(self.name, rpc.client_errors[code], err)
  end
  if self._told[code] == 1 then
    clients.notify(('%s: %s: %s'):format(self.name, rpc.client_errors[code], err), vim.log.levels.ERROR)
  end
  self:_run('on_error', code, err)
end

--- The line of a server's last words that most likely names the cause.
---@param output string
---@return string?
local function cause(output)
  local last, last_error
  for line in output:gsub('\27%[[%d;]*m', ''):gmatch('%S[^\r\n]*') do
    last, last_error = line, line:lower():find('^%a*error') and line or last_error
  end
  return last_error or last
end

---@param code integer
---@param signal integer
---@param error_output? string
function Client:_on_exit(code, signal, error_output)
  if vim.in_fast_event() then
    return vim.schedule_wrap(Client._on_exit)(self, code, signal, error_output)
  elseif not clients.all[self.id] then
    return
  end
  local crashed = not self._is_stopping and (code ~= 0 or signal ~= 0 and signal ~= 15 or not self.initialized)
  local buffers = vim.tbl_keys(self.attached_buffers)
  self._is_stopping = true
  self:_run('on_exit', code, signal, self.id)
  for _, bufnr in ipairs(buffers) do
    documents.detach(self, bufnr)
    require('vim.lsp._defaults').withdraw(bufnr)
  end
  registrations.stop_watching(self)
  vim.lsp.diagnostic._forget(self)
  clients.all[self.id] = nil
  if crashed then
    local status = signal ~= 0 and 'signal ' .. signal or 'exit ' .. code
    local restarts = clients.on_crash and clients.on_crash(self, buffers)
    local words = cause(error_output or '')
    local notice = ('%s quit (%s%s)%s'):format(
      self.name,
      status,
      restarts and ', restarting' or '',
      words and ': ' .. words or ''
    )
    clients.notify(notice, vim.log.levels.WARN)
  end
end

return Client
