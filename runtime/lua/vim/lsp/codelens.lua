-- Code lenses, shown at the end of their lines.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')

local M = {}

--- By buffer and client.
---@type table<integer, table<integer, lsp.CodeLens[]>>
local saved = {}

---@param client_id integer
---@return integer
local function namespace(client_id)
  return api.nvim_create_namespace('nvim.lsp.codelens:' .. client_id)
end

--- The lenses of a buffer.
---@param bufnr integer
---@return lsp.CodeLens[]
function M.get(bufnr)
  local all = {}
  for _, lenses in vim.spairs(saved[clients.buffer(bufnr)] or {}) do
    vim.list_extend(all, lenses)
  end
  return all
end

--- Keeps lenses for `get()` and `run()`.
---@param lenses lsp.CodeLens[]?
---@param bufnr integer
---@param client_id integer
function M.save(lenses, bufnr, client_id)
  bufnr = clients.buffer(bufnr)
  saved[bufnr] = saved[bufnr] or {}
  saved[bufnr][client_id] = lenses
end

--- Shows lenses in place of those that the client had.
---@param lenses lsp.CodeLens[]?
---@param bufnr integer
---@param client_id integer
function M.display(lenses, bufnr, client_id)
  if not api.nvim_buf_is_loaded(clients.buffer(bufnr)) then
    return
  end
  api.nvim_buf_clear_namespace(bufnr, namespace(client_id), 0, -1)
  local by_line = {}
  for _, lens in ipairs(lenses or {}) do
    local line = lens.range.start.line
    if lens.command and line < api.nvim_buf_line_count(bufnr) then
      by_line[line] = vim.list_extend(by_line[line] or {}, { lens })
    end
  end
  for line, list in pairs(by_line) do
    table.sort(list, function(a, b)
      return a.range.start.character < b.range.start.character
    end)
    local chunks = {}
    for index, lens in ipairs(list) do
      chunks[#chunks + 1] = index > 1 and { ' | ', 'LspCodeLensSeparator' } or nil
      chunks[#chunks + 1] = { (lens.command.title:gsub('%s+', ' ')), 'LspCodeLens' }
    end
    api.nvim_buf_set_extmark(bufnr, namespace(client_id), line, 0, { virt_text = chunks, hl_mode = 'combine' })
  end
end

--- Removes lenses.
---@param client_id? integer All clients when absent.
---@param bufnr? integer All buffers when absent.
function M.clear(client_id, bufnr)
  for _, buffer in ipairs(bufnr and { clients.buffer(bufnr) } or vim.tbl_keys(saved)) do
    for _, id in ipairs(client_id and { client_id } or vim.tbl_keys(saved[buffer] or {})) do
      M.save(nil, buffer, id)
      M.display(nil, buffer, id)
    end
  end
end

table.insert(documents.observers, function(client, bufnr, event)
  if event == 'close' then
    M.clear(client.id, bufnr)
  end
end)

--- The handler of `textDocument/codeLens`. The lenses are shown once all of them are resolved.
---@param err lsp.ResponseError?
---@param lenses lsp.CodeLens[]?
---@param context table
function M.on_codelens(err, lenses, context)
  local client, bufnr, waiting = clients.all[context.client_id], context.bufnr, 1
  if err or not client then
    return vim.lsp.log.error('codelens', err)
  end
  M.save(lenses, bufnr, client.id)
  local function finish_one()
    waiting = waiting - 1
    if waiting == 0 and saved[bufnr][client.id] == lenses then
      M.display(lenses, bufnr, client.id)
    end
  end
  for _, lens in ipairs(lenses or {}) do
    if not lens.command then
      waiting = waiting + 1
      client:request('codeLens/resolve', lens, function(_, resolved)
        lens.command = resolved and resolved.command
        finish_one()
      end, bufnr)
    end
  end
  finish_one()
end

--- Asks again for the lenses of a buffer that shows some.
---@param client vim.lsp.Client
---@param bufnr integer
function M._pull(client, bufnr)
  if (saved[bufnr] or {})[client.id] then
    M.refresh({ bufnr = bufnr })
  end
end

--- Asks the servers for their lenses, and shows them.
---@param opts? { bufnr?: integer } All buffers when absent.
function M.refresh(opts)
  local method = 'textDocument/codeLens'
  for _, bufnr in ipairs(opts and opts.bufnr and { clients.buffer(opts.bufnr) } or api.nvim_list_bufs()) do
    for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr, method = method })) do
      client:request(method, { textDocument = vim.lsp.util.make_text_document_params(bufnr) }, nil, bufnr)
    end
  end
end

--- Runs the lens of the cursor's line, and asks which if there are several.
function M.run()
  local bufnr, line, choices = api.nvim_get_current_buf(), api.nvim_win_get_cursor(0)[1] - 1, {}
  for client_id, lenses in vim.spairs(saved[bufnr] or {}) do
    for _, lens in ipairs(lenses) do
      if
        lens.command
        and lens.command.command ~= ''
        and lens.range.start.line <= line
        and line <= lens.range['end'].line
      then
        choices[#choices + 1] = { client = client_id, lens = lens }
      end
    end
  end
  local function run(choice)
    local client = choice and clients.all[choice.client]
    if client then
      client:exec_cmd(choice.lens.command, { bufnr = bufnr }, function(...)
        client:_handler('workspace/executeCommand')(...)
        M.refresh({ bufnr = bufnr })
      end)
    end
  end
  if #choices == 0 then
    return vim.notify('No executable codelens found at current line')
  elseif #choices == 1 then
    return run(choices[1])
  end
  vim.ui.select(choices, {
    prompt = 'Code lenses:',
    kind = 'codelens',
    format_item = function(choice)
      return choice.lens.command.title
    end,
  }, run)
end

return M
