-- Starts the language servers that are on PATH, or else the built-in one, and starts again those that crash.

local api = vim.api
local clients = require('vim.lsp._clients')
local configs = require('vim.lsp._config')

local M = {}

--- The bundled configurations by filetype. Of the names in one string, the first that is installed starts.
---@type table<string, string[]>
local CANDIDATES = {}
for filetypes, choices in pairs({
  ['c cpp objc objcpp cuda'] = { 'clangd' },
  ['css scss less'] = { 'cssls' },
  ['javascript javascriptreact typescript typescriptreact'] = { 'ts_ls vtsls' },
  ['go gomod gowork'] = { 'gopls' },
  ['json jsonc'] = { 'jsonls' },
  ['sh bash'] = { 'bashls' },
  ['tex plaintex bib'] = { 'texlab' },
  clojure = { 'clojure_lsp' },
  cmake = { 'neocmake' },
  cs = { 'csharp_ls' },
  dart = { 'dartls' },
  dockerfile = { 'dockerls' },
  elixir = { 'elixirls' },
  haskell = { 'hls' },
  html = { 'html' },
  java = { 'jdtls' },
  kotlin = { 'kotlin_language_server' },
  lua = { 'lua_ls' },
  markdown = { 'marksman' },
  nix = { 'nil_ls' },
  ocaml = { 'ocamllsp' },
  php = { 'intelephense' },
  python = { 'basedpyright pyright pylsp', 'ruff' },
  ruby = { 'ruby_lsp' },
  rust = { 'rust_analyzer' },
  svelte = { 'svelte' },
  swift = { 'sourcekit' },
  terraform = { 'terraformls' },
  toml = { 'taplo' },
  typst = { 'tinymist' },
  vim = { 'vimls' },
  yaml = { 'yamlls' },
  zig = { 'zls' },
}) do
  for filetype in filetypes:gmatch('%S+') do
    CANDIDATES[filetype] = choices
  end
end

local BUILTIN = 'builtin'
--- The built-in server parses a whole file after each pause in typing. Larger files are generated anyway.
local MAX_BUILTIN_SIZE = 4 * 1024 * 1024
--- The delays in milliseconds before each restart. After the last, a server stays down.
local BACK_OFF = { 500, 2000, 8000 }
--- A server that ran this long has its earlier crashes forgiven.
local STABLE = 5 * 60 * 1000

local may_widen = not api.nvim_get_option_info2('signcolumn', {}).was_set

---@type table<string, true>
local hinted = {}

---@type table<string, { count: integer, at: integer }>
local crashes = {}

--- The configurations that never got as far as `initialize`, and are not tried again until `:LspRestart`.
---@type table<string, true>
local broken = {}

---@param client vim.lsp.Client
---@return boolean
local function can_navigate(client)
  return client.name ~= BUILTIN and not client:is_stopped() and client:supports_method('textDocument/definition')
end

---@param bufnr integer
local function start_builtin(bufnr)
  local native, filetype = require('nerve.treesitter'), api.nvim_buf_is_loaded(bufnr) and vim.bo[bufnr].filetype or ''
  local lang = vim.treesitter.language.get_lang(filetype)
  local is_known = lang and (native.bundled_query(lang, 'locals') or filetype == 'json' or lang == 'toml')
  is_known = is_known and api.nvim_buf_get_offset(bufnr, api.nvim_buf_line_count(bufnr)) <= MAX_BUILTIN_SIZE
  if
    is_known
    and not configs.disabled[BUILTIN]
    and not vim.iter(vim.lsp.get_clients({ bufnr = bufnr })):any(can_navigate)
  then
    vim.lsp.start({
      name = BUILTIN,
      is_automatic = true,
      cmd = function(dispatchers)
        return vim.lsp.rpc._open({ builtin = true }, dispatchers)
      end,
      get_language_id = function(_, each)
        return vim.treesitter.language.get_lang(each)
      end,
    }, { bufnr = bufnr })
  end
end

---@param config vim.lsp.Config
---@param bufnr integer
local function start_if_trusted(config, bufnr)
  local function start(is_trusted)
    config.is_automatic = true
    if
      not (
        is_trusted
        and api.nvim_buf_is_loaded(bufnr)
        and vim.lsp.start(config, { bufnr = bufnr, reuse_client = config.reuse_client })
      )
    then
      start_builtin(bufnr)
    end
  end
  for _, client in ipairs(config.reuse_client and vim.lsp.get_clients({ _uninitialized = true }) or {}) do
    if config.reuse_client(client, config) then
      return start(true)
    end
  end
  local root = config.root_dir or vim.fs.dirname(api.nvim_buf_get_name(bufnr))
  local is_own_binary = config.root_dir
    and type(config.cmd) == 'table'
    and vim.fs.relpath(root, vim.fs.abspath(vim.fn.exepath(config.cmd[1])))
  local runs_code = config.runs_project_code
  if is_own_binary or runs_code and (type(runs_code) ~= 'function' or runs_code(root)) then
    require('nerve.ide.trust').check(root, config.name, start)
  else
    start(true)
  end
end

---@param name string
---@return boolean
local function is_installed(name)
  local cmd = (vim.lsp.config[name] or {}).cmd
  return type(cmd) == 'function' or cmd ~= nil and vim.fn.executable(cmd[1]) == 1
end

--- Whether the user's configuration has a server for this buffer.
---@param bufnr integer
---@return boolean
local function is_provided_for(bufnr)
  for name in pairs(configs.enabled) do
    local config = vim.lsp.config[name]
    if config and config.filetypes and configs.fits(config, bufnr) then
      return true
    end
  end
  return vim.iter(vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })):any(function(client)
    return not client.config.is_automatic and (not client.initialized or can_navigate(client))
  end)
end

---@param bufnr integer
function M.attach(bufnr)
  local filetype = vim.bo[bufnr].filetype
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })) do
    if client.config.is_automatic and (client.name == BUILTIN or not configs.fits(client.config, bufnr)) then
      vim.lsp.buf_detach_client(bufnr, client.id)
    end
  end
  if not vim.startswith(api.nvim_buf_get_name(bufnr), '/') or is_provided_for(bufnr) then
    return
  end
  local has_main_server = false
  for index, choices in ipairs(CANDIDATES[filetype] or {}) do
    local names = vim.tbl_filter(function(name)
      return not configs.disabled[name] and not broken[name] and configs.fits(vim.lsp.config[name], bufnr)
    end, vim.split(choices, ' '))
    local found = vim.iter(names):find(is_installed)
    if found then
      has_main_server = has_main_server or index == 1
      configs.with_root(vim.lsp.config[found], bufnr, function(config)
        start_if_trusted(config, bufnr)
      end)
    elseif index == 1 and names[1] and not hinted[choices] and #api.nvim_list_uis() > 0 then
      hinted[choices] = true
      local install = vim.lsp.config[names[1]].install
      clients.notify(('No %s server on PATH.%s'):format(filetype, install and ' Get it with: ' .. install or ''))
    end
  end
  if not has_main_server then
    start_builtin(bufnr)
  end
end

--- The built-in server steps aside for a real one, and a server that started by itself for one of the user's.
---@param bufnr integer
function M.on_attach(bufnr)
  -- Room for signs from the start keeps the text from moving with the first diagnostic.
  for _, window in ipairs(require('nerve.ide').is_on('diagnostics') and vim.fn.win_findbuf(bufnr) or {}) do
    if vim.wo[window].signcolumn == 'auto' and may_widen then
      vim.wo[window][0].signcolumn = 'yes'
    end
  end
  local attached = vim.lsp.get_clients({ bufnr = bufnr, _uninitialized = true })
  for _, client in ipairs(attached) do
    local is_replaced = client.config.is_automatic
      and vim.iter(attached):any(function(other)
        local is_users = not other.config.is_automatic
        return is_users and other.name == client.name or can_navigate(other) and (is_users or client.name == BUILTIN)
      end)
    if is_replaced then
      vim.lsp.buf_detach_client(bufnr, client.id)
      if not next(client.attached_buffers) then
        client:stop()
      end
    end
  end
end

---@param config vim.lsp.ClientConfig
---@param buffers integer[]
local function start_again(config, buffers)
  for _, bufnr in ipairs(vim.tbl_filter(api.nvim_buf_is_loaded, buffers)) do
    vim.lsp.start(config, { bufnr = bufnr })
  end
end

function clients.on_crash(client, buffers)
  local key = client.name .. '\n' .. (client.root_dir or '')
  local record = crashes[key] and vim.uv.now() - crashes[key].at < STABLE and crashes[key] or { count = 0 }
  crashes[key], record.count, record.at = record, record.count + 1, vim.uv.now()
  local delay = client.initialized and BACK_OFF[record.count]
  if delay then
    vim.defer_fn(function()
      start_again(client.config, configs.disabled[client.name] and {} or buffers)
    end, delay)
  elseif client.name ~= BUILTIN then
    broken[client.name] = true
    vim.tbl_map(start_builtin, buffers)
  end
  return delay and true
end

require('vim.lsp._rename').on_renamed = function(client, edit)
  local places, files = 0, {}
  for _, step in ipairs(require('vim.lsp._workspace_edit').steps(edit)) do
    places, files[step.textDocument and step.textDocument.uri or step.newUri or step.uri] =
      places + #(step.edits or {}), true
  end
  local function counted(number, noun)
    return ('%d %s%s'):format(number, noun, number == 1 and '' or 's')
  end
  local where = client.name == BUILTIN and 'this file only: no language server is running'
    or counted(vim.tbl_count(files), 'file')
  clients.notify(('Renamed %s in %s'):format(counted(places, 'place'), where))
end

---@return string[]
function M.running_names()
  return vim.fn.uniq(vim.fn.sort(vim.tbl_map(function(client)
    return client.name
  end, vim.lsp.get_clients())))
end

--- The clients with these names, or without names those of the current buffer.
---@param names string[]
---@return vim.lsp.Client[]
local function chosen(names)
  return vim.tbl_filter(function(client)
    return not names[1] or vim.list_contains(names, client.name)
  end, vim.lsp.get_clients({ bufnr = not names[1] and 0 or nil, _uninitialized = true }))
end

---@param names string[]
function M.stop(names)
  vim.lsp.stop_client(chosen(names))
end

---@param names string[]
function M.restart(names)
  local running = vim.tbl_filter(function(client)
    return client.name ~= BUILTIN
  end, chosen(names))
  broken, crashes = {}, {}
  for _, client in ipairs(running) do
    local buffers = vim.tbl_keys(client.attached_buffers)
    client:stop()
    local config = configs.enabled[client.name] and vim.deepcopy(vim.lsp.config[client.name]) or client.config
    config.root_dir = client.root_dir
    start_again(config, buffers)
  end
  if #running == 0 then
    configs.start_enabled(api.nvim_get_current_buf())
    M.attach(api.nvim_get_current_buf())
  end
end

function M.ask_again()
  require('nerve.ide.trust').forget(api.nvim_buf_get_name(0))
  vim.lsp.stop_client(vim.tbl_filter(function(client)
    return client.config.is_automatic and client.config.runs_project_code
  end, chosen({})))
  M.attach(api.nvim_get_current_buf())
end

---@param arguments string[]
function M.rename_file(arguments)
  require('vim.lsp._files').rename(api.nvim_buf_get_name(0), vim.fs.normalize(arguments[1]))
end

function M.show_info()
  vim.cmd.checkhealth('vim.lsp')
end

function M.show_log()
  vim.cmd('tabnew + ' .. vim.fn.fnameescape(vim.lsp.get_log_path()))
end

--- Says for each open filetype which bundled servers are installed.
function M.check_health()
  vim.health.start('Servers that start by themselves')
  local seen = {}
  for _, bufnr in ipairs(api.nvim_list_bufs()) do
    for _, choices in ipairs(CANDIDATES[vim.bo[bufnr].filetype] or {}) do
      local names = seen[choices] and {} or vim.split(choices, ' ')
      local found = vim.iter(names):find(is_installed)
      seen[choices] = true
      if found and broken[found] then
        vim.health.error(
          found .. ' is installed but does not run',
          { 'See :LspLog, then :LspRestart.', vim.lsp.config[found].install }
        )
      elseif found then
        vim.health.ok(found .. ' is installed')
      elseif names[1] then
        local install = vim.lsp.config[names[1]].install
        vim.health.warn(names[1] .. ' is not on PATH', install and 'Get it with: ' .. install)
      end
    end
  end
end

return M
