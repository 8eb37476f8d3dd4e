-- Semantic highlighting. Tokens stay native, and those of a line become extmarks when it is first drawn.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local native = require('nerve.lsp')

local M = {}

--- In a buffer of more lines, the tokens on the screen are asked for while those of the whole text are awaited.
local LONG_BUFFER = 1000

---@class vim.lsp.semantic_tokens.State
---@field namespace integer
---@field debounce integer
---@field tokens? userdata
---@field version? integer Of the buffer, when the tokens were asked for.
---@field covered? [integer, integer] The lines that `tokens` are for, unless that is all of them.
---@field asked? [integer, integer, integer] The lines and the version of the last request for a range.
---@field placed table<integer, true> The lines whose extmarks are up to date.
---@field request? integer

--- By buffer and client.
---@type table<integer, table<integer, vim.lsp.semantic_tokens.State>>
local states = {}

---@type table<table, uv.uv_timer_t>
local timers = {}

---@class STTokenRange
---@field line integer
---@field start_col integer
---@field end_col integer
---@field type string
---@field modifiers table<string, true>

---@param client vim.lsp.Client
---@param bufnr integer
---@param line integer
---@return STTokenRange[]
local function tokens_of_line(client, bufnr, line)
  local tokens = states[bufnr][client.id].tokens
  local legend = vim.tbl_get(client.server_capabilities, 'semanticTokensProvider', 'legend')
  return tokens and legend and tokens:of_line(bufnr, line, client.offset_encoding, legend) or {}
end

--- Highlights a token until the server's tokens change. It is meant for `LspTokenUpdate`.
---@param token STTokenRange
---@param bufnr integer
---@param client_id integer
---@param group string
---@param opts? { priority?: integer }
function M.highlight_token(token, bufnr, client_id, group, opts)
  local state = (states[clients.buffer(bufnr)] or {})[client_id]
  if state then
    local priority = opts and opts.priority or vim.hl.priorities.semantic_tokens + 3
    local options = { end_col = token.end_col, hl_group = group, priority = priority, strict = false }
    api.nvim_buf_set_extmark(bufnr, state.namespace, token.line, token.start_col, options)
  end
end

---@param client vim.lsp.Client
---@param bufnr integer
---@param line integer
local function place(client, bufnr, line)
  local filetype, base = vim.bo[bufnr].filetype, vim.hl.priorities.semantic_tokens
  for _, token in ipairs(tokens_of_line(client, bufnr, line)) do
    local function mark(name, rank)
      M.highlight_token(token, bufnr, client.id, ('@lsp.%s.%s'):format(name, filetype), { priority = base + rank })
    end
    mark('type.' .. token.type, 0)
    for modifier in pairs(token.modifiers) do
      mark('mod.' .. modifier, 1)
      mark(('typemod.%s.%s'):format(token.type, modifier), 2)
    end
    api.nvim_exec_autocmds(
      'LspTokenUpdate',
      { buffer = bufnr, modeline = false, data = { token = token, client_id = client.id } }
    )
  end
end

---@param client vim.lsp.Client
---@param kind 'full'|'range'
---@return boolean
local function offers(client, kind)
  return vim.tbl_get(client.server_capabilities, 'semanticTokensProvider', kind) and true or false
end

--- Asks for the tokens in and around some lines, if there are none for the whole text.
---@param client vim.lsp.Client
---@param bufnr integer
---@param top integer
---@param bottom integer
local function pull_range(client, bufnr, top, bottom)
  local state, count, version = states[bufnr][client.id], api.nvim_buf_line_count(bufnr), native.version(bufnr)
  local function has_all()
    return state.tokens and not state.covered
  end
  local asked = state.asked
  if has_all() or not offers(client, 'range') or offers(client, 'full') and count <= LONG_BUFFER then
    return
  elseif asked and asked[1] <= top and math.min(bottom, count - 1) <= asked[2] and asked[3] == version then
    return
  end
  -- All windows on the buffer share one range, so that they do not take it from each other.
  for _, window in ipairs(vim.fn.win_findbuf(bufnr)) do
    top, bottom = math.min(top, vim.fn.line('w0', window) - 1), math.max(bottom, vim.fn.line('w$', window))
  end
  asked = { math.max(top - vim.o.lines, 0), math.min(bottom + vim.o.lines, count - 1), version }
  state.asked = asked
  local range = { start = { line = asked[1], character = 0 }, ['end'] = { line = asked[2] + 1, character = 0 } }
  local function on_answer(_, report)
    if report and state.asked == asked and not has_all() and api.nvim_buf_is_loaded(bufnr) then
      state.tokens, state.version, state.covered, state.placed = native.tokens(report), version, asked, {}
      api.nvim__redraw({ buf = bufnr, valid = false, flush = false })
    end
  end
  clients.debounce(timers, state.placed, state.tokens and state.debounce or 0, function()
    if state.asked == asked and client.attached_buffers[bufnr] then
      local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr), range = range }
      client:_request('tokens', 'textDocument/semanticTokens/range', params, on_answer, bufnr)
    end
  end)
end

api.nvim_set_decoration_provider(api.nvim_create_namespace('nvim.lsp.semantic_tokens'), {
  on_win = function(_, _, bufnr, top, bottom)
    for client_id, state in pairs(states[bufnr] or {}) do
      pull_range(clients.all[client_id], bufnr, top, bottom)
      local first, last = unpack(state.covered or { top, bottom })
      for line = math.max(top, first), state.version == native.version(bufnr) and math.min(bottom, last) or -1 do
        if not state.placed[line] then
          state.placed[line] = true
          api.nvim_buf_clear_namespace(bufnr, state.namespace, line, line + 1)
          place(clients.all[client_id], bufnr, line)
        end
      end
    end
    return false
  end,
})

---@param client vim.lsp.Client
---@param bufnr integer
function M._pull(client, bufnr)
  local state = (states[bufnr] or {})[client.id]
  if not state then
    return
  elseif not offers(client, 'full') then
    state.asked = nil
    return api.nvim__redraw({ buf = bufnr, valid = false, flush = false })
  elseif client.requests[state.request] then
    client:cancel_request(state.request)
  end
  local previous, method = not state.covered and state.tokens or nil, 'textDocument/semanticTokens/full'
  local result_id = previous and client:supports_method(method .. '/delta', bufnr) and previous:result_id() or nil
  local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr), previousResultId = result_id }
  local function on_answer(err, report, context)
    if err and result_id and context.version == native.version(bufnr) then
      state.tokens = nil
    elseif report and context.version >= (state.version or 0) and api.nvim_buf_is_loaded(bufnr) then
      state.tokens, state.version, state.placed = native.tokens(report, previous), context.version, {}
      state.covered = nil
      api.nvim__redraw({ buf = bufnr, valid = false, flush = false })
    end
  end
  state.request =
    select(2, client:_request('tokens', result_id and method .. '/delta' or method, params, on_answer, bufnr))
end

--- Starts semantic highlighting. Attaching a client does this by itself.
---@param bufnr integer
---@param client_id integer
---@param opts? { debounce?: integer }
function M.start(bufnr, client_id, opts)
  bufnr = clients.buffer(bufnr)
  local client = clients.all[client_id]
  if not client or not client.attached_buffers[bufnr] then
    return vim.notify(
      ('[LSP] Client with id %d is not attached to buffer %d'):format(client_id, bufnr),
      vim.log.levels.WARN
    )
  elseif not offers(client, 'full') and not offers(client, 'range') then
    return vim.notify('[LSP] Server does not support semantic tokens', vim.log.levels.WARN)
  end
  states[bufnr] = states[bufnr] or {}
  local namespace = api.nvim_create_namespace('nvim.lsp.semantic_tokens:' .. client_id)
  states[bufnr][client_id] = states[bufnr][client_id] or { namespace = namespace, placed = {} }
  states[bufnr][client_id].debounce = opts and opts.debounce or 200
  M._pull(client, bufnr)
end

--- Stops a client's semantic highlighting in a buffer.
---@param bufnr integer
---@param client_id integer
function M.stop(bufnr, client_id)
  bufnr = clients.buffer(bufnr)
  local state = (states[bufnr] or {})[client_id]
  if state then
    states[bufnr][client_id] = nil
    states[bufnr] = next(states[bufnr]) and states[bufnr] or nil
    api.nvim_buf_clear_namespace(bufnr, state.namespace, 0, -1)
  end
end

table.insert(documents.observers, function(client, bufnr, event)
  local state = (states[bufnr] or {})[client.id]
  if event == 'close' then
    M.stop(bufnr, client.id)
  elseif state then
    -- The change has already waited to be sent.
    local waited = client.flags.debounce_text_changes or 150
    clients.debounce(timers, state, math.max(state.debounce - waited, 0), function()
      M._pull(client, bufnr)
    end)
  end
end)

--- The tokens at a position, by default the cursor's. It is nil for a buffer without semantic highlighting.
---@param bufnr? integer
---@param row? integer
---@param col? integer
---@return (STTokenRange|{ client_id: integer })[]?
function M.get_at_pos(bufnr, row, col)
  bufnr = clients.buffer(bufnr)
  if not row or not col then
    row, col = unpack(api.nvim_win_get_cursor(0))
    row = row - 1
  end
  local found = states[bufnr] and {}
  for client_id in vim.spairs(states[bufnr] or {}) do
    for _, token in ipairs(tokens_of_line(clients.all[client_id], bufnr, row)) do
      token.client_id = client_id
      found[#found + 1] = token.start_col <= col and col < token.end_col and token or nil
    end
  end
  return found
end

--- The lists that `__STHighlighter` has made, by the native tokens that they stand for.
---@type table<userdata, STTokenRange[]>
local lists = setmetatable({}, { __mode = 'k' })

---@param _ table
---@param bufnr integer
---@return { bufnr: integer, client_state: table<integer, table> }?
local function describe(_, bufnr)
  local described = {}
  for client_id, state in pairs(states[bufnr] or {}) do
    if state.tokens and not lists[state.tokens] then
      lists[state.tokens] = {}
      for line = 0, api.nvim_buf_line_count(bufnr) - 1 do
        vim.list_extend(lists[state.tokens], tokens_of_line(clients.all[client_id], bufnr, line))
      end
    end
    local result = { version = state.version, highlights = lists[state.tokens] }
    described[client_id] = { namespace = state.namespace, current_result = result }
  end
  return states[bufnr] and { bufnr = bufnr, client_state = described }
end

--- Plugins that colour lines from other buffers read all of a buffer's tokens here.
M.__STHighlighter = { active = setmetatable({}, { __index = describe }) }

--- Asks for all tokens again.
---@param bufnr? integer All buffers when absent.
function M.force_refresh(bufnr)
  for _, buffer in ipairs(bufnr and { clients.buffer(bufnr) } or vim.tbl_keys(states)) do
    for client_id, state in pairs(states[buffer] or {}) do
      state.tokens = nil
      M._pull(clients.all[client_id], buffer)
    end
  end
end

return M
