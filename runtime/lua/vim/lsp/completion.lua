-- Completion from language servers. Items are filtered and put in the menu natively.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local native = require('nerve.lsp')

local M = {}

local METHOD = 'textDocument/completion'

---@class vim.lsp.completion.Opts
---@field autotrigger? boolean Whether the server's trigger characters open the menu.
---@field convert? fun(item: lsp.CompletionItem): table Gives fields of the menu's item.

--- By buffer and client.
---@type table<integer, table<integer, vim.lsp.completion.Opts>>
local enabled = {}

--- The menu that is open: its row, where the keyword before the cursor starts, and whether a server has more to offer.
---@type { row: integer, word_start: integer, is_incomplete: boolean }?
local menu

--- Takes back the requests that are under way.
---@type function?
local cancel

local timers = {}

function M._is_incomplete()
  return menu ~= nil and menu.is_incomplete
end

---@param bufnr integer
---@return boolean
function M._is_enabled(bufnr)
  return next(enabled[bufnr] or {}) ~= nil
end

--- Opens the menu with what the servers gave.
---@param answers { client: vim.lsp.Client, list: userdata? }[]
function M._show(answers)
  local sources, is_incomplete, bufnr = {}, false, api.nvim_get_current_buf()
  for _, answer in ipairs(answers) do
    if answer.list then
      local client, options = answer.client, (enabled[bufnr] or {})[answer.client.id] or {}
      sources[#sources + 1] = {
        list = answer.list,
        client = client.id,
        encoding = client.offset_encoding,
        convert = options.convert,
        detail_width = options._detail_width,
        prefers_prefix = options._prefers_prefix,
      }
      is_incomplete = is_incomplete or answer.list:is_incomplete()
    end
  end
  if vim.fn.mode() == 'i' then
    local word_start = native.word_start()
    native.complete(sources)
    menu = { row = vim.fn.line('.') - 1, word_start = word_start, is_incomplete = is_incomplete }
  end
end

---@param able vim.lsp.Client[]
---@param context? lsp.CompletionContext
local function request(able, context)
  if cancel then
    cancel()
  end
  local bufnr, row, answers, ids, waiting = api.nvim_get_current_buf(), vim.fn.line('.'), {}, {}, #able
  local before = api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1)
  local function cancel_these()
    waiting = math.huge
    for client, id in pairs(ids) do
      if client.requests[id] then
        client:cancel_request(id)
      end
    end
  end
  cancel = cancel_these
  local selected = vim.fn.complete_info({ 'selected' }).selected
  --- Whether nothing but more of the word has been typed since the request, and no other item was selected.
  local function still_fits()
    local now = api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1)
    return api.nvim_get_current_buf() == bufnr
      and vim.fn.line('.') == row
      and (vim.fn.pumvisible() == 0 or vim.fn.complete_info({ 'selected' }).selected <= math.max(selected, -1))
      and vim.startswith(now, before)
      and vim.fn.match(now:sub(#before + 1), [[^\k*$]]) == 0
  end
  for index, client in ipairs(able) do
    local function on_answer(err, list)
      answers[index], waiting = { client = client, list = list }, waiting - 1
      if err then
        clients.report(client.id, err)
      end
      if waiting == 0 and still_fits() then
        M._show(answers)
      end
    end
    local params = clients.at_cursor({ context = context or { triggerKind = 1 } })(client)
    local sent, id = client:_request('completion', METHOD, params, on_answer, bufnr)
    ids[client] = id
    if not sent then
      on_answer()
    end
  end
end

--- Opens the menu for the clients that `enable()` was called for.
---@param opts? { ctx?: lsp.CompletionContext }
function M.get(opts)
  local options = enabled[api.nvim_get_current_buf()] or {}
  local able = vim.tbl_filter(function(client)
    return options[client.id] ~= nil
  end, vim.lsp.get_clients({ bufnr = 0 }))
  request(able, opts and opts.ctx or vim.fn.pumvisible() == 1 and M._is_incomplete() and { triggerKind = 3 } or nil)
end

--- An 'omnifunc'. The menu opens when the servers have answered.
---@param findstart 0|1
---@return integer|table
function M._omnifunc(findstart)
  local able = vim.lsp.get_clients({ bufnr = 0, method = METHOD })
  if #able == 0 then
    return findstart == 1 and -1 or {}
  end
  request(able)
  return -2
end

--- Does what an accepted item asks for besides its word: its snippet, its other edits and its command.
local function on_done()
  local item, closed = vim.v.completed_item, menu
  local data = type(item.user_data) == 'table' and vim.tbl_get(item.user_data, 'nvim', 'lsp')
  local client = data and clients.all[data.client_id]
  if vim.v.event.reason ~= 'accept' or not client or not closed then
    return
  end
  local bufnr, completion = api.nvim_get_current_buf(), data.completion_item
  local function finish(whole)
    vim.lsp.util.apply_text_edits(whole.additionalTextEdits or {}, bufnr, client.offset_encoding)
    if whole.command then
      client:exec_cmd(whole.command, { bufnr = bufnr })
    end
  end

  -- The menu's word is one plain line. The real text takes its place.
  local text = completion.textEdit and completion.textEdit.newText or completion.insertText or completion.label
  if completion.insertTextFormat == 2 or text:find('\n') then
    local cursor = api.nvim_win_get_cursor(0)
    local column, edit = closed.word_start, completion.textEdit or {}
    local range = edit.range or edit.insert
    if range and range.start.line == closed.row then
      column = native.column(api.nvim_get_current_line(), range.start.character, client.offset_encoding)
    end
    column = math.min(column, cursor[2])
    api.nvim_buf_set_text(bufnr, cursor[1] - 1, column, cursor[1] - 1, cursor[2], {})
    api.nvim_win_set_cursor(0, { cursor[1], column })
    vim.snippet.expand(completion.insertTextFormat == 2 and text or (text:gsub('[$\\]', '\\%0')))
  end
  if #(completion.additionalTextEdits or {}) > 0 or not client:supports_method('completionItem/resolve', bufnr) then
    return finish(completion)
  end
  local above = api.nvim_buf_get_lines(bufnr, 0, closed.row, false)
  client:request('completionItem/resolve', completion, function(_, resolved, context)
    resolved = resolved or completion
    -- Typing may go on meanwhile. Edits in the lines above, such as imports, still fit then.
    local are_above = vim.iter(resolved.additionalTextEdits or {}):all(function(edit)
      return edit.range['end'].line < closed.row
        or edit.range['end'].line == closed.row and edit.range['end'].character == 0
    end)
    local is_unchanged = context.version == native.version(bufnr)
    if
      is_unchanged
      or are_above and vim.deep_equal(above, vim.F.npcall(api.nvim_buf_get_lines, bufnr, 0, closed.row, false))
    then
      finish(vim.tbl_extend('keep', resolved, completion))
    end
  end, bufnr)
end

---@param bufnr integer
local function on_character(bufnr)
  local character, triggered = vim.v.char, {}
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr })) do
    local triggers = vim.tbl_get(client.server_capabilities, 'completionProvider', 'triggerCharacters') or {}
    if (enabled[bufnr][client.id] or {}).autotrigger and vim.list_contains(triggers, character) then
      triggered[#triggered + 1] = client
    end
  end
  local is_open = vim.fn.pumvisible() == 1
  if is_open and M._is_incomplete() and not vim.b[bufnr].nerve_completes then
    clients.debounce(timers, bufnr, 25, M.get)
  elseif #triggered > 0 and not (is_open and vim.fn.match(character, [[\k]]) == 0) then
    clients.debounce(timers, bufnr, 25, function()
      if api.nvim_get_current_buf() == bufnr and vim.fn.mode() == 'i' then
        request(triggered, { triggerKind = 2, triggerCharacter = character })
      end
    end)
  end
end

--- Lets a client's items expand snippets and apply their other edits, and with `autotrigger` open the menu.
---@param enable boolean
---@param client_id integer
---@param bufnr integer
---@param opts? vim.lsp.completion.Opts
function M.enable(enable, client_id, bufnr, opts)
  bufnr = clients.buffer(bufnr)
  assert(not enable or clients.all[client_id], 'invalid client ID')
  enabled[bufnr] = enabled[bufnr] or {}
  enabled[bufnr][client_id] = enable and (opts or {}) or nil
  local group = api.nvim_create_augroup('nvim.lsp.completion_' .. bufnr, {})
  if M._is_enabled(bufnr) then
    api.nvim_create_autocmd('CompleteDone', { group = group, buffer = bufnr, callback = on_done })
    api.nvim_create_autocmd('InsertCharPre', {
      group = group,
      buffer = bufnr,
      callback = function()
        on_character(bufnr)
      end,
    })
  end
end

table.insert(documents.observers, function(client, bufnr, event)
  if event == 'close' and enabled[bufnr] and (client:is_stopped() or client._dismissed[bufnr]) then
    M.enable(false, client.id, bufnr)
  end
end)

return M
