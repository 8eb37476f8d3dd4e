-- Folds from a server's folding ranges.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local native = require('nerve.lsp')

local M = {}

local METHOD = 'textDocument/foldingRange'

---@class vim.lsp.folding.State
---@field by_client table<integer, lsp.FoldingRange[]>
---@field levels table<integer, string> By zero-based line.
---@field version? integer
---@field waiting function[] What to do when ranges have come.

---@type table<integer, vim.lsp.folding.State>
local states = {}

---@param bufnr integer
local function compute(bufnr)
  local state, depths, starts, ends = states[bufnr], {}, {}, {}
  for _, ranges in pairs(state.by_client) do
    for _, range in ipairs(ranges) do
      local last = math.min(range.endLine, api.nvim_buf_line_count(bufnr) - 1)
      if last > range.startLine then
        starts[range.startLine], ends[last] = true, true
        for line = range.startLine, last do
          depths[line] = (depths[line] or 0) + 1
        end
      end
    end
  end
  state.levels = {}
  for line, depth in pairs(depths) do
    state.levels[line] = (starts[line] and '>' or ends[line] and '<' or '') .. depth
  end
  require('nerve.treesitter').update_folds(bufnr)
end

---@param client vim.lsp.Client
---@param bufnr integer
function M._pull(client, bufnr)
  if not states[bufnr] or not client:supports_method(METHOD, bufnr) then
    return
  end
  client:request(METHOD, { textDocument = vim.lsp.util.make_text_document_params(bufnr) }, function(_, ranges, context)
    local state = states[bufnr]
    if state and client.attached_buffers[bufnr] and context.version == native.version(bufnr) then
      state.by_client[client.id], state.version = ranges or {}, context.version
      compute(bufnr)
      while state.waiting[1] do
        table.remove(state.waiting, 1)()
      end
    end
  end, bufnr)
end

table.insert(documents.observers, function(client, bufnr, event)
  if states[bufnr] and event ~= 'close' then
    M._pull(client, bufnr)
  elseif states[bufnr] and states[bufnr].by_client[client.id] then
    states[bufnr].by_client[client.id] = nil
    compute(bufnr)
  end
end)

---@param bufnr integer
---@return vim.lsp.folding.State
local function state_of(bufnr)
  if not states[bufnr] then
    states[bufnr] = { by_client = {}, levels = {}, waiting = {} }
    vim.schedule(function()
      for _, client in ipairs(vim.lsp.get_clients({ bufnr = bufnr })) do
        M._pull(client, bufnr)
      end
    end)
  end
  return states[bufnr]
end

--- A 'foldexpr'.
---@param lnum? integer
---@return string
function M.foldexpr(lnum)
  return state_of(api.nvim_get_current_buf()).levels[(lnum or vim.v.lnum) - 1] or '0'
end

--- A 'foldtext': the server's text for the fold, or else its first line.
---@return string
function M.foldtext()
  for _, ranges in pairs(state_of(api.nvim_get_current_buf()).by_client) do
    for _, range in ipairs(ranges) do
      if range.startLine == vim.v.foldstart - 1 and range.collapsedText then
        return range.collapsedText
      end
    end
  end
  return vim.fn.getline(vim.v.foldstart)
end

--- Closes the folds of one kind, as soon as they are known.
---@param kind 'comment'|'imports'|'region'
---@param window? integer
function M.foldclose(kind, window)
  vim.validate('kind', kind, 'string')
  window = (window or 0) == 0 and api.nvim_get_current_win() or window
  local bufnr = api.nvim_win_is_valid(window) and api.nvim_win_get_buf(window) or clients.buffer()
  local state = state_of(bufnr)
  local function close()
    for _, ranges in
      pairs(api.nvim_win_is_valid(window) and api.nvim_win_get_buf(window) == bufnr and state.by_client or {})
    do
      for _, range in ipairs(ranges) do
        api.nvim_win_call(window, function()
          if range.kind == kind and vim.fn.foldclosed(range.startLine + 1) == -1 then
            vim.cmd(('silent! %dfoldclose'):format(range.startLine + 1))
          end
        end)
      end
    end
  end
  if state.version == native.version(bufnr) then
    close()
  else
    table.insert(state.waiting, close)
  end
end

return M
