-- Inlay hints. They become extmarks when their line is first drawn, and then move with the text.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local native = require('nerve.lsp')

local M = {}

local METHOD = 'textDocument/inlayHint'
local namespace = api.nvim_create_namespace('nvim.lsp.inlayhint')

local enabled_everywhere = false

--- The buffers that differ from `enabled_everywhere`.
---@type table<integer, boolean>
local enabled = {}

---@class vim.lsp.inlay_hint.State
---@field version integer
---@field by_client table<integer, table<integer, lsp.InlayHint[]>> By client and line, with columns in bytes.
---@field placed table<integer, true> The lines whose extmarks are up to date.

---@type table<integer, vim.lsp.inlay_hint.State>
local states = {}

--- Whether inlay hints are on.
---@param filter? { bufnr?: integer }
---@return boolean
function M.is_enabled(filter)
  vim.validate('filter', filter, 'table', true)
  local own = filter and filter.bufnr and enabled[clients.buffer(filter.bufnr)]
  return own == nil and enabled_everywhere or own == true
end

---@param hint lsp.InlayHint
---@return [string, string?][]
local function chunks(hint)
  local text = hint.label
  if type(text) == 'table' then
    text = table.concat(vim.tbl_map(function(part)
      return part.value
    end, text))
  end
  local list = { hint.paddingLeft and { ' ' } or nil }
  return vim.list_extend(list, { { text, 'LspInlayHint' }, hint.paddingRight and { ' ' } or nil })
end

local function place_visible(_, _, bufnr, top, bottom)
  local state = states[bufnr]
  for line = top, state and state.version == native.version(bufnr) and bottom or -1 do
    if not state.placed[line] then
      state.placed[line] = true
      api.nvim_buf_clear_namespace(bufnr, namespace, line, line + 1)
      for _, lines in vim.spairs(state.by_client) do
        for _, hint in ipairs(lines[line] or {}) do
          local options = { virt_text = chunks(hint), virt_text_pos = 'inline', strict = false }
          api.nvim_buf_set_extmark(bufnr, namespace, line, hint.position.character, options)
        end
      end
    end
  end
  return false
end

api.nvim_set_decoration_provider(namespace, { on_win = place_visible })

--- The handler of `textDocument/inlayHint`.
---@param err lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context table
function M.on_inlayhint(err, hints, context)
  local bufnr, client = context.bufnr, clients.all[context.client_id]
  if err or not client or not client.attached_buffers[bufnr] or not M.is_enabled({ bufnr = bufnr }) then
    return
  elseif context.version ~= native.version(bufnr) then
    return
  end
  local lines = {}
  for _, hint in ipairs(hints or {}) do
    local position = hint.position
    position.character = vim.lsp.util._get_line_byte_from_position(bufnr, position, client.offset_encoding)
    lines[position.line] = vim.list_extend(lines[position.line] or {}, { hint })
  end
  local others = states[bufnr] and states[bufnr].version == context.version and states[bufnr].by_client or {}
  others[client.id] = lines
  states[bufnr] = { version = context.version, by_client = others, placed = {} }
  api.nvim__redraw({ buf = bufnr, valid = false, flush = false })
end

---@param client vim.lsp.Client
---@param bufnr integer
function M._pull(client, bufnr)
  if M.is_enabled({ bufnr = bufnr }) and client.attached_buffers[bufnr] and client:supports_method(METHOD, bufnr) then
    local after = { line = api.nvim_buf_line_count(bufnr), character = 0 }
    if not vim.bo[bufnr].endofline then
      after.line = after.line - 1
      after.character = vim.lsp.util.character_offset(bufnr, after.line, math.huge, client.offset_encoding)
    end
    local range = { start = { line = 0, character = 0 }, ['end'] = after }
    client:request(METHOD, { textDocument = vim.lsp.util.make_text_document_params(bufnr), range = range }, nil, bufnr)
  end
end

--- The handler of `workspace/inlayHint/refresh`.
---@param context { client_id: integer }
function M.on_refresh(_, _, context)
  for _, bufnr in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
    M._pull(clients.all[context.client_id], bufnr)
  end
  return vim.NIL
end

table.insert(documents.observers, function(client, bufnr, event)
  if event ~= 'close' then
    M._pull(client, bufnr)
  elseif states[bufnr] then
    states[bufnr].by_client[client.id], states[bufnr].placed = nil, {}
    api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
  end
end)

--- Turns inlay hints on or off.
---@param enable? boolean True when absent.
---@param filter? { bufnr?: integer } All buffers when absent.
function M.enable(enable, filter)
  vim.validate('enable', enable, 'boolean', true)
  vim.validate('filter', filter, 'table', true)
  enable = enable ~= false
  local only = filter and filter.bufnr and clients.buffer(filter.bufnr)
  if only then
    enabled[only] = enable
  else
    enabled_everywhere, enabled = enable, {}
  end
  for _, bufnr in ipairs(only and { only } or api.nvim_list_bufs()) do
    if not enable and states[bufnr] then
      states[bufnr] = nil
      api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
    end
    for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr })) do
      M._pull(client, bufnr)
    end
  end
end

---@param position lsp.Position
---@param range? lsp.Range
---@return boolean
local function is_within(position, range)
  local function is_before(a, b)
    return a.line < b.line or a.line == b.line and a.character < b.character
  end
  return not range or not is_before(position, range.start) and not is_before(range['end'], position)
end

--- The hints that servers have given.
---@param filter? { bufnr?: integer, range?: lsp.Range }
---@return { bufnr: integer, client_id: integer, inlay_hint: lsp.InlayHint }[]
function M.get(filter)
  filter = filter or {}
  local found = {}
  for bufnr, state in vim.spairs(states) do
    local is_wanted = not filter.bufnr or clients.buffer(filter.bufnr) == bufnr
    for client_id, lines in vim.spairs(is_wanted and state.by_client or {}) do
      for _, hints in vim.spairs(lines) do
        for _, hint in ipairs(hints) do
          local entry = { bufnr = bufnr, client_id = client_id, inlay_hint = hint }
          found[#found + 1] = is_within(hint.position, filter.range) and entry or nil
        end
      end
    end
  end
  return found
end

return M
