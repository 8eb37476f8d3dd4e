-- What the user asks of the servers of the current buffer.

local clients = require('vim.lsp._clients')

local M = {}

for module, names in pairs({
  _navigation = [[declaration definition type_definition implementation references document_symbol workspace_symbol
    incoming_calls outgoing_calls typehierarchy]],
  _hover = 'hover signature_help',
  _format = 'format',
  _rename = 'rename',
  _code_action = 'code_action',
}) do
  for name in names:gmatch('%S+') do
    M[name] = require('vim.lsp.' .. module)[name]
  end
end

--- Highlights the uses of the symbol under the cursor.
function M.document_highlight()
  vim.lsp.buf_request(0, 'textDocument/documentHighlight', clients.at_cursor())
end

--- Asks servers for the diagnostics of files that are not open, and keeps them up to date when a server says so.
---@param opts? { client_id?: integer } Without a client, all that can do it.
function M.workspace_diagnostics(opts)
  local method = 'workspace/diagnostic'
  local able = vim.lsp.get_clients({ id = opts and opts.client_id, method = method })
  if #able == 0 then
    clients.unsupported(method)
  end
  for _, client in ipairs(able) do
    vim.lsp.diagnostic._pull_workspace(client)
  end
end

--- Removes the highlights of `document_highlight()`.
function M.clear_references()
  vim.lsp.util.buf_clear_references()
end

--- The workspace folders of the buffer's servers.
---@return string[]
function M.list_workspace_folders()
  local names = {}
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = 0 })) do
    for _, folder in ipairs(client.workspace_folders or {}) do
      names[#names + 1] = folder.name
    end
  end
  return names
end

---@param path? string
---@param should_be_present boolean
local function change_folder(path, should_be_present)
  path = path or vim.fn.input('Workspace Folder: ', vim.fn.expand('%:p:h'), 'dir')
  if path == '' then
    return
  elseif should_be_present and vim.fn.isdirectory(path) == 0 then
    return vim.notify(path .. ' is not a valid directory')
  end
  local folder = { uri = vim.uri_from_fname(path), name = path }
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = 0 })) do
    local others = vim.tbl_filter(function(known)
      return known.name ~= path
    end, client.workspace_folders or {})
    if (#others < #(client.workspace_folders or {})) == should_be_present then
      vim.notify(('%s is %s part of the workspace'):format(path, should_be_present and 'already' or 'not'))
    else
      local added, removed = { should_be_present and folder or nil }, { not should_be_present and folder or nil }
      client.workspace_folders = vim.list_extend(others, added)
      client:notify('workspace/didChangeWorkspaceFolders', vim.lsp.util.make_workspace_params(added, removed))
    end
  end
end

--- Adds a folder to the workspace of the buffer's servers.
---@param path? string Asked for when absent.
function M.add_workspace_folder(path)
  change_folder(path, true)
end

--- Takes a folder out of the workspace of the buffer's servers.
---@param path? string Asked for when absent.
function M.remove_workspace_folder(path)
  change_folder(path, false)
end

---@deprecated Use `Client:exec_cmd()`.
function M.execute_command(command)
  local params = { command = command.command, arguments = command.arguments, workDoneToken = command.workDoneToken }
  vim.lsp.buf_request(0, 'workspace/executeCommand', params)
end

---@deprecated Use `vim.lsp.completion.get()`.
function M.completion(context)
  return vim.lsp.buf_request(0, 'textDocument/completion', clients.at_cursor({ context = context }))
end

return M
