-- Formatting by a server.

local clients = require('vim.lsp._clients')
local native = require('nerve.lsp')
local util = require('vim.lsp.util')

local M = {}

--- Applies a server's edits, unless the buffer has changed since `version`.
---@param edits lsp.TextEdit[]
---@param bufnr integer
---@param client vim.lsp.Client
---@param version? integer
function M.apply(edits, bufnr, client, version)
  if #edits == 0 or not vim.api.nvim_buf_is_loaded(bufnr) then
    return
  elseif version and version ~= native.version(bufnr) then
    return clients.notify(
      ('Not formatted: the text changed while %s was at work'):format(client.name),
      vim.log.levels.INFO
    )
  end
  local ok, failure = pcall(util.apply_text_edits, edits, bufnr, client.offset_encoding)
  if not ok then
    clients.notify(('Not formatted by %s: %s'):format(client.name, failure), vim.log.levels.ERROR)
  end
end

---@class vim.lsp.buf.format.Opts
---@field bufnr? integer
---@field async? boolean
---@field timeout_ms? integer
---@field range? table One range or a list of them, in mark-like positions. By default the Visual selection.
---@field formatting_options? table
---@field id? integer
---@field name? string
---@field filter? fun(client: vim.lsp.Client): boolean?

--- Formats with each able client in turn.
---@param opts? vim.lsp.buf.format.Opts
function M.format(opts)
  opts = opts or {}
  local bufnr = clients.buffer(opts.bufnr)
  local range = opts.range or bufnr == vim.api.nvim_get_current_buf() and clients.selection() or nil
  local method = 'textDocument/'
    .. (not range and 'formatting' or range[1] and 'rangesFormatting' or 'rangeFormatting')

  local function params_for(client)
    local function convert(given)
      return util.make_given_range_params(given.start, given['end'], bufnr, client.offset_encoding).range
    end
    local params = util.make_formatting_params(opts.formatting_options, bufnr)
    params.ranges = range and range[1] and vim.tbl_map(convert, range) or nil
    params.range = range and not range[1] and convert(range) or nil
    return params
  end

  local waiting = clients.supporting(bufnr, method, opts)
  local function format_next()
    local client = table.remove(waiting, 1)
    if client and vim.api.nvim_buf_is_loaded(bufnr) then
      client:request(method, params_for(client), function(...)
        client:_handler(method)(...)
        format_next()
      end, bufnr)
    end
  end
  if opts.async then
    return format_next()
  end
  for _, client in ipairs(waiting) do
    local version = native.version(bufnr)
    local answer, failure = client:request_sync(method, params_for(client), opts.timeout_ms, bufnr)
    if failure then
      clients.notify(('Not formatted by %s: %s'):format(client.name, failure), vim.log.levels.WARN)
    elseif answer and answer.err then
      clients.report(client.id, answer.err)
    elseif answer and answer.result then
      M.apply(answer.result, bufnr, client, version)
    end
  end
end

--- A 'formatexpr'. Text that is being typed is left to the editor's own formatting.
---@param opts? { timeout_ms?: integer }
---@return 0|1
function M.formatexpr(opts)
  if vim.fn.mode():find('^[iR]') then
    return 1
  end
  local bufnr, method = vim.api.nvim_get_current_buf(), 'textDocument/rangeFormatting'
  local first, last = vim.v.lnum - 1, vim.v.lnum + vim.v.count - 2
  for _, client in ipairs(last >= first and vim.lsp.get_clients({ bufnr = bufnr, method = method }) or {}) do
    local params = util.make_formatting_params()
    params.range = {
      start = { line = first, character = 0 },
      ['end'] = { line = last, character = util.character_offset(bufnr, last, math.huge, client.offset_encoding) },
    }
    local answer = client:request_sync(method, params, opts and opts.timeout_ms or 500, bufnr)
    if answer and answer.result then
      M.apply(answer.result, bufnr, client)
      break
    end
  end
  return 0
end

return M
