-- Help while typing: completion with its documentation, and signatures.

local api = vim.api
local clients = require('vim.lsp._clients')
local ide = require('nerve.ide')

local M = {}

local timers = {}
--- Milliseconds without a key before a server is asked.
local PAUSE = 40

---@type integer?
local documentation_window, signature_window

--- Stands for the selection whose documentation is wanted.
---@type table?
local latest_turn

--- Whether the user has another way of completing, or options under which a menu would insert text by itself.
---@return boolean
local function completes_otherwise()
  return vim.fn.maparg('<C-n>', 'i') ~= '' or not vim.o.completeopt:find('no[si]')
end

local function close_documentation()
  pcall(api.nvim_win_close, documentation_window, true)
  documentation_window = nil
end

--- Shows documentation on the side of the menu that has more room.
---@param item lsp.CompletionItem
local function show_documentation(item)
  local markdown, menu = require('vim.lsp._markdown'), vim.fn.pum_getpos()
  local lines = item.detail
      and item.detail ~= ''
      and markdown.from_input({ language = vim.bo.filetype, value = item.detail })
    or {}
  markdown.from_input(item.documentation or '', lines)
  close_documentation()
  local right = menu.col and menu.col + menu.width + (menu.scrollbar and 1 or 0)
  local room = right and math.max(vim.o.columns - right, menu.col - 1) - 2
  if #lines == 0 or not room or room < 20 then
    return
  end
  local width = require('vim.lsp._float').size(lines, { max_width = math.min(room, 70) })
  local bufnr = api.nvim_create_buf(false, true)
  vim.bo[bufnr].bufhidden = 'wipe'
  markdown.stylize(bufnr, lines, { width = width })
  documentation_window = api.nvim_open_win(bufnr, false, {
    relative = 'editor',
    row = menu.row,
    col = right + width + 2 <= vim.o.columns and right or menu.col - 3 - width,
    width = width,
    height = 1,
    style = 'minimal',
    border = { '', '', '', ' ', '', '', '', ' ' },
    focusable = false,
    noautocmd = true,
  })
  local options = vim.wo[documentation_window][0]
  options.conceallevel, options.concealcursor, options.wrap, options.linebreak = 2, 'nvic', true, true
  local height = api.nvim_win_text_height(documentation_window, {}).all
  api.nvim_win_set_height(documentation_window, math.max(1, math.min(height, 16, vim.o.lines - menu.row - 2)))
end

local function on_selection()
  local data = vim.tbl_get(vim.v.event, 'completed_item', 'user_data', 'nvim', 'lsp')
  local turn = {}
  latest_turn = turn
  clients.debounce(timers, 'documentation', PAUSE, function()
    local client = data and clients.all[data.client_id]
    local function show(item)
      if latest_turn == turn and vim.fn.pumvisible() == 1 then
        show_documentation(item)
      end
    end
    if not client or vim.o.completeopt:find('p[or]') then
      close_documentation()
    elseif data.completion_item.documentation or not client:supports_method('completionItem/resolve') then
      show(data.completion_item)
    else
      client:request('completionItem/resolve', data.completion_item, function(_, resolved)
        show(resolved or data.completion_item)
      end)
    end
  end)
end

---@param bufnr integer
---@param provider string
---@param character string
---@return boolean
local function is_trigger(bufnr, provider, character)
  return vim.iter(vim.lsp.get_clients({ bufnr = bufnr })):any(function(client)
    return vim.list_contains(vim.tbl_get(client.server_capabilities, provider, 'triggerCharacters') or {}, character)
  end)
end

--- Shows the signature above the cursor. It stays while an argument is typed.
---@param bufnr integer
local function update_signature(bufnr)
  if #vim.lsp.get_clients({ bufnr = bufnr, method = 'textDocument/signatureHelp' }) == 0 then
    return
  end
  vim.lsp.buf_request_all(bufnr, 'textDocument/signatureHelp', clients.at_cursor(), function(results, context)
    local answers = {}
    for id, outcome in vim.spairs(results) do
      local help = outcome.result
      local signature = help
        and help.signatures
        and (help.signatures[(help.activeSignature or 0) + 1] or help.signatures[1])
      if signature and clients.all[id] then
        -- The label alone: documentation would cover the code. CTRL-S shows all of it.
        local parameters = vim.tbl_map(function(parameter)
          return { label = parameter.label }
        end, signature.parameters or {})
        signature = { label = signature.label, parameters = parameters, activeParameter = signature.activeParameter }
        answers[1] = answers[1]
          or {
            client = clients.all[id],
            result = { signatures = { signature }, activeParameter = help.activeParameter },
          }
      end
    end
    pcall(api.nvim_win_close, signature_window, true)
    if vim.fn.mode():find('^[is]') then
      local config = {
        silent = true,
        focusable = false,
        anchor_bias = 'above',
        max_height = 3,
        close_events = { 'InsertLeave', 'BufLeave' },
      }
      signature_window = select(2, require('vim.lsp._hover').show_signatures(answers, context, config))
    end
  end)
end

---@param bufnr integer
local function on_character(bufnr)
  local character = vim.v.char
  local function later(key, action)
    clients.debounce(timers, key, PAUSE, function()
      if api.nvim_get_current_buf() == bufnr and vim.fn.mode() == 'i' and vim.fn.reg_executing() == '' then
        action()
      end
    end)
  end
  if ide.is_on('signature') and (character == ')' or is_trigger(bufnr, 'signatureHelpProvider', character)) then
    later('signature', function()
      update_signature(bufnr)
    end)
  end
  if vim.b[bufnr].nerve_completes then
    later('completion', function()
      local before = api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1)
      local is_mark = character:find('%S') and is_trigger(bufnr, 'completionProvider', character)
      local is_in_word = vim.fn.match(before, [[\<\K\k*$]]) >= 0
      local is_current = vim.fn.pumvisible() == 1 and not vim.lsp.completion._is_incomplete()
      if
        vim.endswith(before, character)
        and (is_mark or is_in_word and not is_current)
        and not completes_otherwise()
      then
        vim.lsp.completion.get({ ctx = is_mark and { triggerKind = 2, triggerCharacter = character } or nil })
      end
    end)
  end
end

---@param client vim.lsp.Client
---@param bufnr integer
function M.attach(client, bufnr)
  local completion = vim.lsp.completion
  local is_ours = vim.b[bufnr].nerve_completes or not completion._is_enabled(bufnr)
  if
    is_ours
    and client.attached_buffers[bufnr]
    and ide.is_on('completion')
    and client:supports_method('textDocument/completion', bufnr)
  then
    -- A narrow menu leaves room for the documentation, which has the whole detail.
    completion.enable(true, client.id, bufnr, { _detail_width = 20, _prefers_prefix = true })
    vim.b[bufnr].nerve_completes = true
  end
  local group = api.nvim_create_augroup('nerve.ide.typing.' .. bufnr, {})
  local function on(events, callback)
    api.nvim_create_autocmd(events, { group = group, buffer = bufnr, callback = callback })
  end
  on('InsertCharPre', function()
    on_character(bufnr)
  end)
  on('CompleteChanged', on_selection)
  on({ 'CompleteDone', 'InsertLeave' }, vim.schedule_wrap(close_documentation))
end

return M
