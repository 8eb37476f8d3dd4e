-- JSON-RPC with one server, over the native transport.

local log = require('vim.lsp.log')
local native = require('nerve.lsp')
local protocol = require('vim.lsp.protocol')

local M = {}

---@class vim.lsp.rpc.Dispatchers
---@field notification fun(method: string, params: table)
---@field server_request fun(method: string, params: table): any?, lsp.ResponseError?
---@field on_exit fun(code: integer, signal: integer, error_output: string?)
---@field on_error fun(code: integer, err: any)

---@class vim.lsp.rpc.PublicClient
---@field request fun(method: string, params: table?, callback: function, on_reply: function?): boolean, integer?
---@field notify fun(method: string, params: any): boolean
---@field is_closing fun(): boolean
---@field terminate fun()

--- The codes that `on_error` gets, by name and by number.
M.client_errors = {}
for code, name in ipairs({
  'INVALID_SERVER_MESSAGE',
  'INVALID_SERVER_JSON',
  'NO_RESULT_CALLBACK_FOUND',
  'READ_ERROR',
  'NOTIFICATION_HANDLER_ERROR',
  'SERVER_REQUEST_HANDLER_ERROR',
  'SERVER_RESULT_CALLBACK_ERROR',
}) do
  M.client_errors[code], M.client_errors[name] = name, code
end

--- A server's error as text.
---@param err lsp.ResponseError
---@return string
function M.format_rpc_error(err)
  vim.validate('err', err, 'table')
  local name = protocol.ErrorCodes[err.code]
  local text = 'RPC[Error] '
    .. (name and 'code_name = ' .. name or 'code_name = unknown, code = ' .. tostring(err.code))
  text = text .. (err.message and (', message = %q'):format(err.message) or '')
  return text .. (err.data ~= nil and ' data = ' .. vim.inspect(err.data) or '')
end

local printable = { __tostring = M.format_rpc_error }

--- An error with which a handler can answer a server.
---@param code integer One of `vim.lsp.protocol.ErrorCodes`.
---@param message? string
---@param data? any
---@return lsp.ResponseError
function M.rpc_response_error(code, message, data)
  local name = assert(protocol.ErrorCodes[code], 'Invalid RPC error code')
  return setmetatable({ code = code, message = message or name, data = data }, printable)
end

--- A callback for `uv.read_start()` that cuts a stream into message bodies, for transports written in Lua.
---@param on_body fun(body: string)
---@param on_end? fun()
---@param on_error? fun(err: any)
---@return fun(err: any, chunk: string?)
function M.create_read_loop(on_body, on_end, on_error)
  local pending = ''
  return function(err, chunk)
    if err or not chunk then
      return (err and on_error or not err and on_end or log.debug)(err)
    end
    pending = pending .. chunk
    while true do
      local header_end = select(2, pending:find('\r\n\r\n', 1, true))
      local length = header_end and tonumber(pending:sub(1, header_end):lower():match('content%-length: *(%d+)') or 0)
      if not length or #pending < header_end + length then
        return
      end
      local body = pending:sub(header_end + 1, header_end + length)
      pending = pending:sub(header_end + length + 1)
      on_body(body)
    end
  end
end

--- Calls `callback`. If it fails, `on_error` hears of it.
---@param dispatchers vim.lsp.rpc.Dispatchers
---@param code string
---@return boolean, any, any
local function guarded(dispatchers, code, callback, ...)
  local ok, first, second = pcall(callback, ...)
  if not ok then
    (dispatchers.on_error or log.error)(M.client_errors[code], first)
  end
  return ok, first, second
end

--- A handler runs in a coroutine, so that it can wait for the user before it answers.
local function answer(connection, dispatchers, id, method, params)
  coroutine.wrap(function()
    local ok, result, err = true, nil, M.rpc_response_error(protocol.ErrorCodes.MethodNotFound)
    if dispatchers.server_request then
      ok, result, err =
        guarded(dispatchers, 'SERVER_REQUEST_HANDLER_ERROR', dispatchers.server_request, method, params)
    end
    if not ok then
      result, err = nil, M.rpc_response_error(protocol.ErrorCodes.InternalError, tostring(result))
    end
    log.debug('rpc.respond', id, result, err)
    connection:respond(id, result, err)
  end)()
end

---@param endpoint table
---@param dispatchers? vim.lsp.rpc.Dispatchers
---@return vim.lsp.rpc.PublicClient
function M._open(endpoint, dispatchers)
  dispatchers = dispatchers or {}
  local connection
  local waiting, on = {}, {}

  function on.response(id, err, result)
    local request = waiting[id]
    waiting[id] = nil
    log.debug('rpc.receive', id, err, result)
    if request.on_reply then
      request.on_reply(id)
    end
    err = err ~= nil and setmetatable(type(err) == 'table' and err or { message = tostring(err) }, printable) or nil
    if not (err and err.code == protocol.ErrorCodes.RequestCancelled) then
      guarded(dispatchers, 'SERVER_RESULT_CALLBACK_ERROR', request.callback, err, result)
    end
  end

  function on.notification(method, params)
    -- Diagnostics stay native for a dispatcher that can take them so.
    if type(params) == 'userdata' and (log.debug() or not dispatchers._takes_payloads) then
      params = params:table()
    end
    log.debug('rpc.receive', method, params)
    if dispatchers.notification then
      guarded(dispatchers, 'NOTIFICATION_HANDLER_ERROR', dispatchers.notification, method, params)
    end
  end

  function on.request(id, method, params)
    log.debug('rpc.receive', id, method, params)
    answer(connection, dispatchers, id, method, params)
  end

  function on.malformed(text)
    (dispatchers.on_error or log.error)(M.client_errors.INVALID_SERVER_JSON, text)
  end

  function on.stderr(text)
    log.error('rpc', endpoint.cmd[1], 'stderr', text)
  end

  on.exit = dispatchers.on_exit or log.info

  connection = native.open(endpoint, function(kind, ...)
    on[kind](...)
  end)

  return {
    -- With a `form`, the result is a native payload and not a table.
    request = function(method, params, callback, on_reply, form)
      vim.validate('callback', callback, 'callable')
      log.debug('rpc.send', method, params)
      local id = connection:request(method, params, form)
      if id then
        waiting[id] = { callback = callback, on_reply = on_reply }
      end
      return id ~= nil, id
    end,
    notify = function(method, params)
      log.debug('rpc.send', method, params)
      return connection:notify(method, params)
    end,
    is_closing = function()
      return connection:is_closing()
    end,
    terminate = function()
      connection:terminate()
    end,
  }
end

--- Starts a server process that talks on its standard input and output.
---@param cmd string[]
---@param dispatchers? vim.lsp.rpc.Dispatchers
---@param options? { cwd?: string, detached?: boolean, env?: table<string, any> }
---@return vim.lsp.rpc.PublicClient
function M.start(cmd, dispatchers, options)
  vim.validate('cmd', cmd, 'table')
  vim.validate('dispatchers', dispatchers, 'table', true)
  options = options or {}
  if options.cwd and vim.fn.isdirectory(options.cwd) == 0 then
    error(('Cannot start %s: %s is not a folder'):format(cmd[1], options.cwd), 0)
  end
  local env = {}
  for name, value in pairs(options.env or {}) do
    env[name] = tostring(value)
  end
  return M._open({ cmd = cmd, cwd = options.cwd, env = env, detached = options.detached ~= false }, dispatchers)
end

--- A `cmd` that connects to a running server, by TCP or, without `port`, through a socket file.
---@param host_or_path string
---@param port? integer
---@return fun(dispatchers: vim.lsp.rpc.Dispatchers): vim.lsp.rpc.PublicClient
function M.connect(host_or_path, port)
  vim.validate('host_or_path', host_or_path, 'string')
  vim.validate('port', port, 'number', true)
  return function(dispatchers)
    return M._open(port and { host = host_or_path, port = port } or { path = host_or_path }, dispatchers)
  end
end

return M
