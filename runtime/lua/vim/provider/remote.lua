-- Remote plugins: Python files under `rplugin/python3/`. A manifest lists what they define, so that their host starts
-- only when one of those is used.
local M = {}
local api = vim.api

---@type string[]
local plugins = {}

---@type integer?
local channel

---@return string
function M.manifest_path()
  return vim.env.NVIM_RPLUGIN_MANIFEST or vim.fn.stdpath('data') .. '/rplugin.vim'
end

--- Calls a handler in the host.
---@param method string
---@param is_synchronous boolean|integer
---@param arguments any[]
---@return any
function M.call(method, is_synchronous, arguments)
  channel = channel or vim.provider.python.start_host(plugins)
  local send = is_synchronous and is_synchronous ~= 0 and vim.rpcrequest or vim.rpcnotify
  return send(channel, method, unpack(arguments))
end

---@type table<string, fun(method: string, spec: table)>
local define = {}

function define.command(method, spec)
  local opts = spec.opts
  local attributes = { nargs = opts.nargs, complete = opts.complete, count = tonumber(opts.count or '') }
  attributes.bang, attributes.register = opts.bang ~= nil, opts.register ~= nil
  attributes.range = opts.range == '' or opts.range
  api.nvim_create_user_command(spec.name, function(command)
    local arguments = { opts.nargs and command.fargs }
    arguments[#arguments + 1] = opts.range and { command.line1, command.line2 } or opts.count and command.count
    arguments[#arguments + 1] = opts.bang and (command.bang and 1 or 0)
    arguments[#arguments + 1] = opts.register and command.reg
    arguments[#arguments + 1] = opts.eval and api.nvim_eval(opts.eval)
    M.call(method, spec.sync, arguments)
  end, attributes)
end

function define.autocmd(method, spec)
  local opts = spec.opts
  api.nvim_create_autocmd(vim.split(spec.name, ','), {
    group = api.nvim_create_augroup(opts.group or 'nvim.rplugin', { clear = false }),
    pattern = opts.pattern,
    nested = opts.nested ~= nil,
    callback = function()
      M.call(method .. ':' .. (opts.pattern or '*'), spec.sync, { opts.eval and api.nvim_eval(opts.eval) })
    end,
  })
end

define['function'] = function(method, spec)
  local arguments = { 'a:000', spec.opts.range and '[a:firstline, a:lastline]' }
  arguments[#arguments + 1] = spec.opts.eval
  local body = "return v:lua.require'vim.provider.remote'.call(%s, %s, [%s])"
  body = body:format(vim.fn.string(method), vim.fn.string(spec.sync), table.concat(arguments, ', '))
  vim.cmd(('function! %s(...) %s\n%s\nendfunction'):format(spec.name, spec.opts.range and 'range' or '', body))
end

--- Defines the commands, autocommands and functions of one plugin.
---@param host string
---@param path string
---@param specs table[]
function M.register(host, path, specs)
  assert(host == 'python3', ('Remote plugins for %s are not supported: %s'):format(host, path))
  plugins[#plugins + 1] = path
  for _, spec in ipairs(specs) do
    define[spec.type](('%s:%s:%s'):format(path, spec.type, spec.name), spec)
  end
end

--- `:UpdateRemotePlugins`: asks every plugin what it defines, and writes the manifest for the next start.
function M.update()
  local paths = vim.tbl_filter(function(path)
    return path:find('%.py$') or vim.uv.fs_stat(path .. '/__init__.py')
  end, api.nvim_get_runtime_file('rplugin/python3/*', true))
  local lines, host = { '" python3 plugins' }, #paths > 0 and vim.provider.python.start_host(paths)
  for _, path in ipairs(paths) do
    local specs = vim.rpcrequest(host, 'specs', path)
    if type(specs) == 'table' then
      local arguments = vim.fn.string(path) .. ', ' .. vim.fn.string(specs)
      lines[#lines + 1] = ("call remote#host#RegisterPlugin('python3', %s)"):format(arguments)
    end
  end
  if host then
    vim.fn.jobstop(host)
  end
  vim.fn.mkdir(vim.fs.dirname(M.manifest_path()), 'p')
  vim.fn.writefile(lines, M.manifest_path())
  print('remote/host: generated rplugin manifest: ' .. M.manifest_path())
end

return M
