-- `vim.system`: child processes with collected output.
local M = {}
local uv = vim.uv

local TIMEOUT_STATUS = 124

---@class vim.SystemOpts
---@field cwd? string
---@field env? table<string, string|number> Added to the editor's environment.
---@field clear_env? boolean Start from an empty environment.
---@field stdin? string|string[]|boolean Input, or true to `write` it later.
---@field stdout? boolean|fun(err: string?, data: string?) False discards; a function takes the chunks.
---@field stderr? boolean|fun(err: string?, data: string?)
---@field text? boolean Turn CR LF into LF.
---@field timeout? integer Milliseconds until SIGTERM.
---@field detach? boolean Let the process outlive the editor.

---@class vim.SystemCompleted
---@field code integer 124 after a timeout.
---@field signal integer 0 unless a signal ended the process.
---@field stdout? string
---@field stderr? string

---@class vim.SystemObj
---@field cmd string[]
---@field pid integer
---@field private _state table
local Process = {}
Process.__index = Process

---@param handle? table
local function close(handle)
  if handle and not handle:is_closing() then
    handle:close()
  end
end

---@param signal integer|string
function Process:kill(signal)
  if not self:is_closing() then
    self._state.handle:kill(signal)
  end
end

---@return boolean
function Process:is_closing()
  return self._state.handle:is_closing()
end

--- Writes to the standard input; nil closes it. Each item of a list is a line.
---@param data? string|string[]
function Process:write(data)
  local stdin = self._state.stdin or error('stdin has not been opened on this object', 2)
  if data == nil then
    stdin:shutdown(function()
      close(stdin)
    end)
  elseif type(data) == 'string' then
    stdin:write(data)
  elseif #data > 0 then
    stdin:write(table.concat(data, '\n') .. '\n')
  end
end

--- Waits for the end, and kills the process after `timeout` milliseconds.
---@param timeout? integer
---@return vim.SystemCompleted
function Process:wait(timeout)
  local state = self._state
  local function finished()
    return state.result ~= nil
  end
  if not vim.wait(timeout or state.timeout or 2 ^ 31, finished, nil, true) then
    state.timed_out = true
    self:kill('sigkill')
    vim.wait(2 ^ 31, finished, nil, true)
  end
  return state.result
end

---@param opts vim.SystemOpts
---@return string[]?
local function environment(opts)
  local variables = opts.env
  if not opts.clear_env then
    variables = vim.tbl_extend('force', uv.os_environ(), { NVIM = vim.v.servername }, variables or {})
  end
  local list = variables and {}
  for name, value in pairs(variables or {}) do
    list[#list + 1] = name .. '=' .. tostring(value)
  end
  return list
end

--- Starts a command without a shell. Fails if it cannot be started.
---@param cmd string[]
---@param opts? vim.SystemOpts
---@param on_exit? fun(result: vim.SystemCompleted)
---@return vim.SystemObj
function M.system(cmd, opts, on_exit)
  if type(opts) == 'function' then
    opts, on_exit = nil, opts
  end
  vim.validate('cmd', cmd, 'table')
  vim.validate('opts', opts, 'table', true)
  vim.validate('on_exit', on_exit, 'function', true)
  opts = opts or {}
  local state = { timeout = opts.timeout, stdin = opts.stdin and uv.new_pipe() or nil }
  local process = setmetatable({ cmd = cmd, _state = state }, Process)
  local result, pipes, outstanding = {}, {}, 1
  local function part_ended()
    outstanding = outstanding - 1
    if outstanding == 0 then
      state.result = result
      if on_exit then
        on_exit(result)
      end
    end
  end
  for _, name in ipairs({ 'stdout', 'stderr' }) do
    pipes[name] = opts[name] ~= false and uv.new_pipe() or nil
  end
  local handle, pid = uv.spawn(cmd[1], {
    args = vim.list_slice(cmd, 2),
    stdio = { state.stdin, pipes.stdout, pipes.stderr },
    cwd = opts.cwd,
    env = environment(opts),
    detached = opts.detach,
  }, function(code, signal)
    close(state.handle)
    close(state.stdin)
    close(state.timer)
    result.code, result.signal = state.timed_out and code <= 1 and TIMEOUT_STATUS or code, signal
    -- A descendant may hold the pipes open for ever; after a timeout nobody waits for it.
    for _, finish in pairs(state.timed_out and state.finishers or {}) do
      finish()
    end
    part_ended()
  end)
  if not handle then
    close(state.stdin)
    close(pipes.stdout)
    close(pipes.stderr)
    local is_folder = opts.cwd and not uv.fs_stat(opts.cwd)
    error(("%s (%s): '%s'"):format(pid, is_folder and 'cwd' or 'cmd', is_folder and opts.cwd or cmd[1]), 2)
  end
  state.handle, state.finishers, process.pid = handle, {}, pid
  for name, pipe in pairs(pipes) do
    local handler, chunks = type(opts[name]) == 'function' and opts[name], {}
    local function finish()
      state.finishers[name] = nil
      close(pipe)
      if not handler then
        local output = table.concat(chunks)
        result[name] = opts.text and output:gsub('\r\n', '\n') or output
      end
      part_ended()
    end
    outstanding, state.finishers[name] = outstanding + 1, finish
    pipe:read_start(function(problem, data)
      if handler then
        handler(problem, data and opts.text and data:gsub('\r\n', '\n') or data)
      else
        chunks[#chunks + 1] = data
      end
      if not data then
        finish()
      end
    end)
  end
  if opts.stdin and opts.stdin ~= true then
    process:write(opts.stdin)
    process:write(nil)
  end
  if opts.timeout then
    state.timer = uv.new_timer()
    state.timer:start(opts.timeout, 0, function()
      state.timed_out = true
      process:kill('sigterm')
    end)
  end
  return process
end

return M
