-- `vim._with`: runs a function with another buffer, window, options, environment or command modifiers.
local M = {}
local api = vim.api

local MODIFIERS = 'sandbox noautocmd hide keepalt keepjumps keepmarks keeppatterns lockmarks silent unsilent'

--- The function that the `:lua` command under the modifiers runs.
---@type function?
M.pending = nil

---@param context table
---@param body function
local function with_modifiers(context, body)
  local prefix = context.emsg_silent and 'silent! ' or ''
  for modifier in MODIFIERS:gmatch('%S+') do
    prefix = context[modifier] and prefix .. modifier .. ' ' or prefix
  end
  if prefix == '' then
    return body()
  end
  M.pending = body
  api.nvim_command(prefix .. "lua require('vim._core.context').pending()")
end

--- Sets the context's options and environment variables.
---@param context table
---@return function restore
local function apply_settings(context)
  local saved = {}
  local function remember(scope, name)
    saved[#saved + 1] = { scope, name, scope[name] }
  end
  local buffer, window = api.nvim_get_current_buf(), api.nvim_get_current_win()
  local scopes = { o = vim.o, wo = vim.wo[window][0], bo = vim.bo[buffer], go = vim.go, env = vim.env }
  for _, key in ipairs({ 'o', 'wo', 'bo', 'go', 'env' }) do
    for name, value in pairs(context[key] or {}) do
      if key == 'o' then
        local owner = api.nvim_get_option_info2(name, {}).scope
        remember(vim.go, name)
        remember(owner == 'buf' and scopes.bo or owner == 'win' and scopes.wo or vim.go, name)
      else
        remember(scopes[key], name)
      end
      scopes[key][name] = value
    end
  end
  return function()
    for index = #saved, 1, -1 do
      -- The buffer or window may be gone.
      pcall(function(entry)
        entry[1][entry[2]] = entry[3]
      end, saved[index])
    end
  end
end

---@param context table `buf`, `win`, `o`, `bo`, `wo`, `go`, `env`, `emsg_silent`, and modifiers such as `keepjumps`.
---@param callback function
---@return any ...
function M._with(context, callback)
  vim.validate('context', context, 'table')
  vim.validate('f', callback, 'function')
  if context.buf and context.win and api.nvim_win_get_buf(context.win) ~= vim._resolve_bufnr(context.buf) then
    error('Can not set both `buf` and `win` context.', 2)
  end
  local results
  local function run()
    local has_settings = context.o or context.bo or context.wo or context.go or context.env
    local restore = has_settings and apply_settings(context)
    with_modifiers(context, function()
      results = vim.F.pack_len(pcall(callback))
    end)
    if restore then
      restore()
    end
  end
  if context.win then
    api.nvim_win_call(context.win, run)
  elseif context.buf then
    api.nvim_buf_call(context.buf, run)
  else
    run()
  end
  if not results[1] then
    error(results[2], 0)
  end
  return unpack(results, 2, results.n)
end

return M
