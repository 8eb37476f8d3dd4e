-- Creating, moving and deleting files, with the edits that servers want for that.

local native = require('nerve.lsp')
local workspace_edit = require('vim.lsp._workspace_edit')

local M = {}

--- The clients that want to hear of `operation` on `path`.
---@param operation string Such as `willRename`.
---@param path string
---@return vim.lsp.Client[]
local function interested(operation, path)
  local kind = vim.fn.isdirectory(path) == 1 and 'folder' or 'file'
  return vim.tbl_filter(function(client)
    local filters = vim.tbl_get(client.server_capabilities, 'workspace', 'fileOperations', operation, 'filters')
    return vim.iter(filters or {}):any(function(filter)
      local pattern = filter.pattern
      local ignore_case = vim.tbl_get(pattern, 'options', 'ignoreCase')
      return (pattern.matches or kind) == kind and native.matches_glob(pattern.glob, path, ignore_case)
    end)
  end, vim.lsp.get_clients())
end

--- Carries out an operation and the edit that a server asks for, as one workspace edit.
---@param verb 'Create'|'Rename'|'Delete'
---@param path string
---@param file table The file as the protocol names it for `verb`.
---@param options? table
---@return boolean done
local function operate(verb, path, file, options)
  local params, steps, encoding = { files = { file } }, {}, 'utf-16'
  local listeners = interested('did' .. verb, path)
  for _, client in ipairs(interested('will' .. verb, path)) do
    local answer = #steps == 0 and client:request_sync(('workspace/will%sFiles'):format(verb), params, 5000)
    if answer and answer.result then
      steps, encoding = workspace_edit.steps(answer.result), client.offset_encoding
    end
  end
  local step = vim.tbl_extend('force', file, { kind = verb:lower(), options = options })
  table.insert(steps, verb == 'Create' and 1 or #steps + 1, step)
  local done = workspace_edit.apply({ documentChanges = steps }, encoding)
  for _, client in ipairs(done and listeners or {}) do
    client:notify(('workspace/did%sFiles'):format(verb), params)
  end
  return done
end

---@param path string
---@return boolean done
function M.create(path)
  path = vim.fs.abspath(path)
  return operate('Create', path, { uri = vim.uri_from_fname(path) })
end

---@param old string A file or folder.
---@param new string
---@return boolean done
function M.rename(old, new)
  old, new = vim.fs.abspath(old), vim.fs.abspath(new)
  return operate('Rename', old, { oldUri = vim.uri_from_fname(old), newUri = vim.uri_from_fname(new) })
end

---@param path string A file or folder.
---@return boolean done
function M.delete(path)
  path = vim.fs.abspath(path):gsub('(.)/$', '%1')
  return operate('Delete', path, { uri = vim.uri_from_fname(path) }, { recursive = true })
end

return M
