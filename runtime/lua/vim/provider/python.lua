-- Python, through the host that the pynvim package has.
local M = {}

--- The interpreter for each module that was asked for; false if there is none.
---@type table<string, string|false>
local interpreters = {}

--- A Python that can import `module`: `g:python3_host_prog`, or the first on the path.
---@param module string
---@return string? program
---@return string? problem
function M.detect_by_module(module)
  if vim.g.python3_host_prog then
    return vim.fn.exepath(vim.fs.normalize(vim.g.python3_host_prog)), nil
  end
  local probe = 'import sys, importlib.util; sys.path = [p for p in sys.path if p]; '
    .. 'sys.exit(not importlib.util.find_spec(sys.argv[1]))'
  for _, name in ipairs(interpreters[module] == nil and { 'python3', 'python' } or {}) do
    local path = vim.fn.exepath(name)
    interpreters[module] = interpreters[module]
      or path ~= '' and vim.system({ path, '-c', probe, module }):wait().code == 0 and path
  end
  if not interpreters[module] then
    return nil, ('No python3 on the path can import "%s". Run: pip install pynvim'):format(module)
  end
  return interpreters[module], nil
end

--- Starts a host for some plugins, and gives its channel.
---@param plugins string[]
---@return integer
function M.start_host(plugins)
  local program, problem = M.detect_by_module('neovim')
  if not program or vim.g.loaded_python3_provider == 0 then
    error('E319: No "python3" provider found. ' .. (problem or 'It is switched off.'), 0)
  end
  local code = 'import sys; sys.path = [p for p in sys.path if p]; import pynvim; pynvim.start_host()'
  local errors = {}
  local channel = vim.fn.jobstart(vim.list_extend({ program, '-c', code }, plugins), {
    rpc = true,
    on_stderr = function(_, lines)
      vim.list_extend(errors, lines)
    end,
  })
  if not pcall(vim.rpcrequest, channel, 'poll') then
    vim.fn.jobwait({ channel }, 1000)
    error('Failed to load the python3 host:\n' .. table.concat(errors, '\n'), 0)
  end
  return channel
end

---@type integer?
local script_host

--- Calls a method of the host behind `:python3` and `py3eval()`.
---@param method string
---@param ... any
---@return any
function M.call(method, ...)
  script_host = script_host or M.start_host({ 'script_host.py' })
  return vim.rpcrequest(script_host, 'python_' .. method, ...)
end

return M
