-- Capabilities that a server registers after `initialize`, watched files among them.

local clients = require('vim.lsp._clients')
local native = require('nerve.lsp')
local protocol = require('vim.lsp.protocol')

local M = {}

--- Methods that are registered as an option of another.
local PARENTS = {
  ['textDocument/prepareRename'] = 'textDocument/rename',
  ['textDocument/rangesFormatting'] = 'textDocument/rangeFormatting',
  ['codeAction/resolve'] = 'textDocument/codeAction',
  ['codeLens/resolve'] = 'textDocument/codeLens',
  ['completionItem/resolve'] = 'textDocument/completion',
  ['inlayHint/resolve'] = 'textDocument/inlayHint',
}

---@type table<vim.lsp.Client, table<string, userdata[]>>
local watches = {}

---@param client vim.lsp.Client
---@param bufnr integer
---@param selector? lsp.DocumentSelector
---@return boolean
local function selects(client, bufnr, selector)
  if not selector then
    return true
  elseif not vim.api.nvim_buf_is_valid(bufnr) then
    return false
  end
  local language, uri = client.get_language_id(bufnr, vim.bo[bufnr].filetype), vim.uri_from_bufnr(bufnr)
  return vim.iter(selector):any(function(filter)
    filter = type(filter) == 'string' and { language = filter } or filter
    local pattern = type(filter.pattern) == 'table' and '**/' .. filter.pattern.pattern or filter.pattern
    return (not filter.language or filter.language == language)
      and (not filter.scheme or vim.startswith(uri, filter.scheme .. ':'))
      and (not pattern or native.matches_glob(pattern, vim.uri_to_fname(uri)))
  end)
end

---@param client vim.lsp.Client
---@param method string
---@param bufnr integer
---@return lsp.Registration?
function M.get(client, method, bufnr)
  for _, registration in ipairs(client.registrations[method] or {}) do
    if selects(client, bufnr, vim.tbl_get(registration, 'registerOptions', 'documentSelector')) then
      return registration
    end
  end
end

---@param client vim.lsp.Client
---@param method string
---@param bufnr integer
---@return boolean
function M.supports(client, method, bufnr)
  local registration = M.get(client, PARENTS[method] or method, bufnr)
  if registration and PARENTS[method] then
    return vim.tbl_get(registration, 'registerOptions', protocol._request_name_to_capability[method][2]) == true
  end
  return registration ~= nil
end

---@param client vim.lsp.Client
---@param registration lsp.Registration
local function watch(client, registration)
  local rules = {}
  for _, watcher in ipairs(vim.tbl_get(registration, 'registerOptions', 'watchers') or {}) do
    local glob = watcher.globPattern
    local is_relative = type(glob) == 'table'
    for _, folder in ipairs(is_relative and { glob.baseUri } or client.workspace_folders or {}) do
      local base = vim.uri_to_fname(type(folder) == 'table' and folder.uri or folder)
      rules[#rules + 1] = { base = base, glob = is_relative and glob.pattern or glob, kinds = watcher.kind or 7 }
    end
  end
  watches[client] = watches[client] or {}
  watches[client][registration.id] = native.watch(rules, function(changes)
    for _, change in ipairs(changes) do
      change.uri, change.path = vim.uri_from_fname(change.path), nil
    end
    client:notify('workspace/didChangeWatchedFiles', { changes = changes })
  end)
end

---@param client vim.lsp.Client
---@param id? string All of the client's watches when absent.
function M.stop_watching(client, id)
  for each, handle in pairs(watches[client] or {}) do
    if each == (id or each) then
      handle:stop()
      watches[client][each] = nil
    end
  end
  watches[client] = id and watches[client] or nil
end

---@param client vim.lsp.Client
---@param list { id: string, method: string }[]
function M.unregister(client, list)
  for _, gone in ipairs(list) do
    client.registrations[gone.method] = vim.tbl_filter(function(registration)
      return registration.id ~= gone.id
    end, client.registrations[gone.method] or {})
    M.stop_watching(client, gone.id)
  end
end

---@param client vim.lsp.Client
---@param list lsp.Registration[]
function M.register(client, list)
  M.unregister(client, list)
  local may_watch = vim.tbl_get(client.capabilities, 'workspace', 'didChangeWatchedFiles', 'dynamicRegistration')
  for _, registration in ipairs(list) do
    table.insert(client.registrations[registration.method], registration)
    if registration.method == 'workspace/didChangeWatchedFiles' and may_watch then
      watch(client, registration)
    end
  end
end

--- The `dynamic_capabilities` of a client.
---@param client vim.lsp.Client
---@return table
function M.face(client)
  local face = { capabilities = client.registrations, client_id = client.id }
  function face.register(_, list)
    M.register(client, list)
  end
  function face.unregister(_, list)
    M.unregister(client, list)
  end
  function face.get(_, method, opts)
    return M.get(client, method, clients.buffer(opts and opts.bufnr))
  end
  function face.supports(_, method, opts)
    return face:get(method, opts) ~= nil
  end
  function face.supports_registration(_, method)
    return vim.tbl_get(client.capabilities, unpack(vim.split(method .. '/dynamicRegistration', '/'))) == true
  end
  return face
end

return M
