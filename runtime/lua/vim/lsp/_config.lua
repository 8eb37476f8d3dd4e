-- Named configurations, and starting their servers for the buffers that they fit.

local api = vim.api
local clients = require('vim.lsp._clients')

local M = {}

---@class vim.lsp.Config: vim.lsp.ClientConfig
---@field filetypes? string[] All filetypes when absent.
---@field root_markers? (string|string[])[]
---@field root_dir? string|fun(bufnr: integer, on_dir: fun(root: string?))
---@field install? string How to get the server.
---@field runs_project_code? boolean|fun(root: string): boolean Whether starting it by default needs the user's trust.
---@field reuse_client? fun(client: vim.lsp.Client, config: vim.lsp.ClientConfig): boolean

---@type table<string, { resolved_config?: vim.lsp.Config }>
M.enabled = {}

--- The names that the user has switched off, which the IDE defaults leave alone.
---@type table<string, true>
M.disabled = {}

---@type table<string, vim.lsp.Config>
local defined = {}

---@type table<string, true>
local reported_missing = {}

---@param name string
---@return vim.lsp.Config?
local function from_files(name)
  local merged
  local paths = api.nvim_get_runtime_file(('lsp/%s.lua'):format(name), true)
  local bundled = vim.fs.joinpath(vim.env.VIMRUNTIME or '', 'lsp', name .. '.lua')
  paths = vim.tbl_filter(function(path)
    return path ~= bundled
  end, paths)
  -- Under `--clean` a name means only what the user gave it.
  if #paths == 0 and require('nerve.ide').may_use_bundled() and vim.uv.fs_stat(bundled) then
    paths = { bundled }
  end
  for _, path in ipairs(paths) do
    local config = assert(loadfile(path))()
    if type(config) ~= 'table' then
      error(('%s: not a table'):format(path), 0)
    end
    merged = vim.tbl_deep_extend('force', merged or {}, config)
  end
  return merged
end

---@param name string
---@return vim.lsp.Config?
local function resolve(name)
  vim.validate('name', name, 'string')
  local state = M.enabled[name] or {}
  if name == '*' then
    return defined['*'] or {}
  elseif not state.resolved_config then
    local files = from_files(name)
    if files or defined[name] then
      state.resolved_config = vim.tbl_deep_extend('force', defined['*'] or {}, files or {}, defined[name] or {})
      state.resolved_config.name = name
    end
  end
  return state.resolved_config
end

---@param name string
---@param config vim.lsp.Config
local function define(name, config)
  vim.validate('name', name, function(value)
    return type(value) == 'string' and (value == '*' or not value:find('*', 1, true))
  end, 'non-wildcard string or "*"')
  vim.validate('cfg', config, 'table')
  defined[name] = config
  for other, state in pairs(M.enabled) do
    if name == '*' or other == name then
      state.resolved_config = nil
    end
  end
end

--- `config(name, changes)` adds to a configuration, `config[name] = whole` replaces it, `config[name]` resolves it.
M.config = setmetatable({ _configs = defined }, {
  __index = function(_, name)
    return resolve(name)
  end,
  __newindex = function(_, name, config)
    define(name, config)
  end,
  __call = function(_, name, config)
    vim.validate('cfg', config, 'table')
    define(name, vim.tbl_deep_extend('force', defined[name] or {}, config))
  end,
})

---@param config vim.lsp.Config?
---@param bufnr integer
---@return boolean
function M.fits(config, bufnr)
  return config ~= nil and (not config.filetypes or vim.list_contains(config.filetypes, vim.bo[bufnr].filetype))
end

--- Finds the root of a buffer for `config`, and hands a copy of `config` with that root to `start`.
---@param config vim.lsp.Config
---@param bufnr integer
---@param start fun(config: vim.lsp.Config)
function M.with_root(config, bufnr, start)
  config = vim.deepcopy(config)
  if type(config.root_dir) ~= 'function' then
    config.root_dir = config.root_dir or vim.fs.root(bufnr, config.root_markers or {})
    return start(config)
  end
  config.root_dir(bufnr, function(root)
    config.root_dir = root
    vim.schedule(function()
      if api.nvim_buf_is_loaded(bufnr) then
        start(config)
      end
    end)
  end)
end

---@param config vim.lsp.Config
---@return boolean
local function can_run(config)
  local cmd = config.cmd
  if type(cmd) == 'function' or type(cmd) == 'table' and cmd[1] and vim.fn.executable(cmd[1]) == 1 then
    return true
  elseif not reported_missing[config.name] then
    reported_missing[config.name] = true
    local why = type(cmd) == 'table' and cmd[1] and cmd[1] .. ' is not installed or not on PATH' or 'it has no cmd'
    vim.schedule(function()
      clients.notify(('Cannot start %s: %s'):format(config.name, why), vim.log.levels.WARN)
    end)
  end
  return false
end

---@param bufnr integer
function M.start_enabled(bufnr)
  if not api.nvim_buf_is_loaded(bufnr) or vim.bo[bufnr].buftype ~= '' then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })) do
    if M.enabled[client.name] and not M.fits(resolve(client.name), bufnr) then
      vim.lsp.buf_detach_client(bufnr, client.id)
    end
  end
  for name in vim.spairs(M.enabled) do
    local config = resolve(name)
    if M.fits(config, bufnr) and can_run(config) then
      M.with_root(config, bufnr, function(rooted)
        vim.lsp.start(rooted, { bufnr = bufnr, reuse_client = rooted.reuse_client })
      end)
    end
  end
end

--- Starts the named servers for every buffer that they fit, now and later. With false, stops them.
---@param name string|string[]
---@param enable? boolean
function M.enable(name, enable)
  vim.validate('name', name, { 'string', 'table' })
  for _, each in ipairs(type(name) == 'table' and name or { name }) do
    if each:find('*', 1, true) then
      error('Invalid name: ' .. each, 2)
    end
    M.enabled[each], M.disabled[each] = enable ~= false and {} or nil, enable == false or nil
    if enable == false then
      vim.lsp.stop_client(vim.lsp.get_clients({ name = each, _uninitialized = true }))
    end
  end
  api.nvim_create_autocmd('FileType', {
    group = api.nvim_create_augroup('nvim.lsp.enable', {}),
    callback = function(event)
      M.start_enabled(event.buf)
    end,
  })
  if enable ~= false and (vim.v.vim_did_enter == 1 or vim.fn.did_filetype() == 1) then
    vim.tbl_map(M.start_enabled, api.nvim_list_bufs())
  end
end

--- Whether `enable()` has turned a configuration on.
---@param name string
---@return boolean
function M.is_enabled(name)
  return M.enabled[name] ~= nil
end

return M
