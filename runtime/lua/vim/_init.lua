-- Completes the `vim` table. This is the only Lua file that start-up runs: every other name loads on first use.

-- A script may replace `require` with one that uses names which are not loaded yet.
local require = require

-- The first collection waits until the heap is some 2 MB, which start-up alone does not fill.
collectgarbage('setpause', 2000)
collectgarbage('restart', -1)
collectgarbage('setpause', 200)

--- Modules, each with the names that it adds to `vim`.
local providers = {
  ['vim._core.tables'] = [[tbl_keys tbl_values tbl_map tbl_filter tbl_contains list_contains
    tbl_isempty tbl_extend tbl_deep_extend deep_equal deepcopy tbl_get list_extend list_slice
    tbl_flatten spairs isarray islist tbl_islist tbl_count tbl_add_reverse_lookup is_callable _ensure_list]],
  ['vim._core.containers'] = 'defaulttable ringbuf _defer_require',
  ['vim._core.strings'] = 'gsplit split trim pesc startswith endswith stricmp',
  ['vim._core.unicode'] = 'str_utfindex str_byteindex str_utf_pos str_utf_start str_utf_end',
  ['vim._core.validate'] = 'validate',
  ['vim._core.scopes'] = 'g b w t v env o go bo wo',
  ['vim._core.options'] = 'opt opt_local opt_global',
  ['vim._core.commands'] = 'cmd keycode _resolve_bufnr region funcref',
  ['vim._core.messages'] = 'notify notify_once print deprecate _print pretty_print',
  ['vim._core.scheduling'] = 'schedule_wrap defer_fn',
  ['vim._core.on_key'] = 'on_key',
  ['vim._core.paste'] = 'paste',
  ['vim._core.context'] = '_with',
  ['vim._core.system'] = 'system',
  ['vim._core.completion'] = 'lua_omnifunc _expand_pat',
  ['vim.uri'] = 'uri_encode uri_decode uri_from_fname uri_from_bufnr uri_to_fname uri_to_bufnr',
  ['vim.treesitter.language'] = '_ts_has_language _ts_remove_language',
  ['vim._inspector'] = 'inspect_pos show_pos',
}

--- Names that are modules of their own, `vim.NAME` unless another is given.
---@type table<string, true|string>
local submodules = { loop = 'vim.uv', highlight = 'vim.hl' }
local names = [[F base64 diagnostic filetype fs func glob health hl inspect iter json keymap loader lpeg lsp mpack
  provider re secure snippet spell text treesitter ui uv version]]
for name in names:gmatch('%S+') do
  submodules[name] = true
end

---@param name any
---@return any
local function load(_, name)
  local module = submodules[name]
  if module then
    local value = require(module == true and 'vim.' .. name or module)
    rawset(vim, name, value)
    return value
  end
  if type(name) ~= 'string' or not name:find('^[%w_]+$') then
    return
  end
  for provider, provided in pairs(providers) do
    if provided:find(name, 1, true) and provided:find('%f[%w_]' .. name .. '%f[^%w_]') then
      -- Only the name asked for is set, so that a script's override of one of its neighbours stays.
      local value = require(provider)[name]
      rawset(vim, name, value)
      return value
    end
  end
end

setmetatable(vim, { __index = load })

--- The names that `pairs(vim)` does not show until they are used.
---@return string[]
function vim._lazy_names()
  return vim.list_extend(vim.tbl_keys(submodules), vim.split(table.concat(vim.tbl_values(providers), ' '), '%s+'))
end

vim.log = { levels = { TRACE = 0, DEBUG = 1, INFO = 2, WARN = 3, ERROR = 4, OFF = 5 } }
vim.type_idx, vim.val_idx = true, false
vim.types = { float = 3, array = 5, dictionary = 6, [3] = 'float', [5] = 'array', [6] = 'dictionary' }

--- An empty table that converts to a dictionary instead of a list.
---@return table
function vim.empty_dict()
  return setmetatable({}, vim._empty_dict_mt)
end

-- `vim.NIL` is the null pointer.
debug.setmetatable(vim.NIL, {
  __tostring = function(pointer)
    return pointer == vim.NIL and 'vim.NIL' or ('userdata: %p'):format(pointer)
  end,
})

if vim.is_thread() then
  table.insert(package.loaders, 2, vim._load_bundled)
  return
end

-- What scripts write there keeps its place among the messages on standard error.
io.stdout:setvbuf('no')

--- Shows its arguments as a message.
---@param ... any
function _G.print(...)
  local texts = { ... }
  for index = 1, select('#', ...) do
    texts[index] = tostring(texts[index])
  end
  vim._print_line(table.concat(texts, ' '))
end

-- These give back what their function returns as it is, even if the API has no type for it.
for _, name in ipairs({ 'nvim_buf_call', 'nvim_win_call' }) do
  local call = vim.api[name]
  vim.api[name] = function(handle, callback)
    local result
    call(handle, function()
      result = callback()
    end)
    return result
  end
end

--- A new, empty file. It is in the editor's temporary folder, so that it does not outlive the editor.
function os.tmpname() -- luacheck: ignore 122
  local name = vim.fn.tempname()
  assert(io.open(name, 'w')):close()
  return name
end

-- Plugins look for some of Neovim's own C symbols in `ffi.C`. They may assign to the variables, to no effect.
local loaded_ffi, open_ffi = package.loaded.ffi, package.preload.ffi
package.loaded.ffi = nil
function package.preload.ffi(...)
  local ffi = loaded_ffi or open_ffi(...)
  local library, stand_ins = debug.getmetatable(ffi.C), require('nerve.ffi')
  local get, set = library.__index, library.__newindex
  function library.__index(from, name)
    if from == ffi.C and stand_ins[name] ~= nil then
      return stand_ins[name]
    end
    return get(from, name)
  end
  function library.__newindex(from, name, value)
    return from == ffi.C and stand_ins[name] ~= nil or set(from, name, value)
  end
  return ffi
end

vim.fn = setmetatable({}, {
  __index = function(cache, name)
    cache[name] = vim._builtin(name) or function(...)
      if vim.api[name] then
        error(('Tried to call API function with vim.fn: use vim.api.%s instead'):format(name), 2)
      end
      return vim.call(name, ...)
    end
    return cache[name]
  end,
})

--- Finds a module under `lua/` along 'runtimepath'. The bundled ones load whatever becomes of that option.
---@param name string
---@return function|string|nil
function vim._load_package(name)
  local is_own = name:find('^vim%.') or name:find('^nerve%.')
  local bundled = is_own and vim._load_bundled(name)
  if bundled then
    return bundled
  end
  local base = 'lua/' .. name:gsub('%.', '/')
  local path = vim._find_runtime_file(base .. '.lua', base .. '/init.lua')
  if path then
    local chunk, problem = vim._load_file(path)
    return chunk or error(problem, 0)
  end
  path = vim._find_runtime_file(base .. '.so')
  if path then
    local symbol = 'luaopen_' .. name:gsub('^.-%-', ''):gsub('%.', '_')
    local open, problem = package.loadlib(path, symbol)
    return open or error(problem, 0)
  end
  return vim._load_bundled(name)
end

table.insert(package.loaders, 2, vim._load_package)
