-- Requests whose answers are places: definitions, references, symbols and hierarchies.

local api = vim.api
local clients = require('vim.lsp._clients')
local util = require('vim.lsp.util')

local M = {}

---@class vim.lsp.ListOpts
---@field on_list? fun(list: { title: string, items: table[], context: table }) Takes the list instead of a window.
---@field loclist? boolean
---@field reuse_win? boolean

---@param title string
---@param items table[]
---@param context table
---@param opts vim.lsp.ListOpts
local function open_list(title, items, context, opts)
  local list = { title = title, items = items, context = { bufnr = context.bufnr, method = context.method } }
  if opts.on_list then
    opts.on_list(list)
  elseif opts.loclist then
    vim.fn.setloclist(0, {}, ' ', list)
    vim.cmd.lopen()
  else
    vim.fn.setqflist({}, ' ', list)
    vim.cmd('botright copen')
  end
end

--- The items of all answers, with a place that several servers name listed once.
---@param answers table[]
---@param convert fun(result: table, encoding: string): table[]
---@return table[]
local function collect(answers, convert)
  local items, owners = {}, {}
  for _, answer in ipairs(answers) do
    for _, item in ipairs(convert(answer.result, answer.client.offset_encoding)) do
      local key = table.concat({ item.filename, item.lnum, item.col, item.text }, ':')
      owners[key] = owners[key] or answer
      items[#items + 1] = owners[key] == answer and item or nil
    end
  end
  return items
end

local function from_locations(result, encoding)
  return util.locations_to_items(result[1] and result or { result }, encoding)
end

for name, method in pairs({
  declaration = 'declaration',
  definition = 'definition',
  type_definition = 'typeDefinition',
  implementation = 'implementation',
}) do
  --- Jumps to the only place, or lists several.
  ---@param opts? vim.lsp.ListOpts
  M[name] = function(opts)
    opts = opts or {}
    clients.ask('textDocument/' .. method, clients.at_cursor(), function(answers, context)
      local items = collect(answers, from_locations)
      if #items == 0 then
        vim.notify('No locations found', vim.log.levels.INFO)
      elseif #items == 1 and not opts.on_list then
        util.show_document(items[1].user_data, answers[1].client.offset_encoding, { reuse_win = opts.reuse_win })
      else
        open_list('LSP locations', items, context, opts)
      end
    end)
  end
end

--- Lists the uses of the symbol under the cursor.
---@param context? lsp.ReferenceContext
---@param opts? vim.lsp.ListOpts
function M.references(context, opts)
  local params = clients.at_cursor({ context = context or { includeDeclaration = true } })
  clients.ask('textDocument/references', params, function(answers, request)
    if #answers == 0 then
      return vim.notify('No references found')
    end
    local items = collect(answers, from_locations)
    open_list('References', #answers > 1 and util._sort_items(items) or items, request, opts or {})
  end)
end

---@param uri string
---@param ranges lsp.Range[]
---@param text string
---@param encoding string
---@return table[]
local function labelled(uri, ranges, text, encoding)
  local locations = vim.tbl_map(function(range)
    return { uri = uri, range = range }
  end, ranges)
  return vim.tbl_map(function(item)
    return { filename = item.filename, lnum = item.lnum, col = item.col, text = text }
  end, util.locations_to_items(locations, encoding))
end

--- Shows the answer to a request for symbols, calls or types.
---@param answers table[]
---@param context table
---@param opts vim.lsp.ListOpts
function M.show(answers, context, opts)
  local family, what = context.method:match('(.*)/(.*)')
  if #answers == 0 then
    local sought = family == 'workspace' and 'symbols' or what:gsub('Calls', ' calls'):gsub('Symbol', ' symbols')
    return vim.notify(('No %s found'):format(sought))
  end
  local items = collect(answers, function(result, encoding)
    if not family:find('Hierarchy') then
      return util.symbols_to_items(result, context.bufnr, encoding)
    end
    local found = {}
    for _, entry in ipairs(result) do
      local item = entry.from or entry.to or entry
      -- The places of outgoing calls are in the caller.
      local uri = entry.to and vim.tbl_get(context, 'params', 'item', 'uri') or item.uri
      local text = item == entry and item.detail and item.name .. ' ' .. item.detail or item.name
      vim.list_extend(found, labelled(uri, entry.fromRanges or { item.range }, text, encoding))
    end
    return found
  end)
  local title = family == 'callHierarchy' and 'LSP call hierarchy' or 'LSP type hierarchy'
  if family == 'workspace' then
    title = ("Symbols matching '%s'"):format(context.params.query)
  elseif family == 'textDocument' then
    title = 'Symbols in ' .. vim.fn.fnamemodify(vim.uri_to_fname(context.params.textDocument.uri), ':.')
  end
  open_list(title, items, context, opts)
end

--- Passes one answer to the method's handler, which the user may have replaced. Several make one list.
---@param method string
---@param params table
---@param opts vim.lsp.ListOpts
local function list_symbols(method, params, opts)
  local able = vim.lsp.get_clients({ bufnr = 0, method = method })
  if #able == 1 then
    return able[1]:request(method, params, function(err, result, context)
      able[1]:_handler(method)(err, result, context, opts)
    end)
  end
  clients.ask(method, function()
    return params
  end, function(answers, context)
    M.show(answers, context, opts)
  end)
end

--- Lists the symbols of the buffer.
---@param opts? vim.lsp.ListOpts
function M.document_symbol(opts)
  local params = { textDocument = util.make_text_document_params() }
  list_symbols('textDocument/documentSymbol', params, vim.tbl_extend('keep', opts or {}, { loclist = true }))
end

--- Lists the symbols of the project that match a query.
---@param query? string Asked for when absent.
---@param opts? vim.lsp.ListOpts
function M.workspace_symbol(query, opts)
  query = query or vim.F.npcall(vim.fn.input, 'Query: ')
  if query then
    list_symbols('workspace/symbol', { query = query }, opts or {})
  end
end

---@param prepare string
---@param method string
local function hierarchy(prepare, method)
  local bufnr = api.nvim_get_current_buf()
  clients.ask('textDocument/' .. prepare, clients.at_cursor(), function(answers)
    local choices = {}
    for _, answer in ipairs(answers) do
      for _, item in ipairs(answer.result) do
        choices[#choices + 1] = { client = answer.client, item = item }
      end
    end
    local function follow(choice)
      if choice then
        choice.client:request(method, { item = choice.item }, nil, bufnr)
      end
    end
    if #choices == 0 then
      return vim.notify('No item resolved', vim.log.levels.WARN)
    elseif #choices == 1 then
      return follow(choices[1])
    end
    vim.ui.select(choices, {
      prompt = ('Select a %s hierarchy item:'):format(method:match('^%l+')),
      kind = method:match('^%a+'):lower(),
      format_item = function(choice)
        return vim.trim(choice.item.name .. ' ' .. (choice.item.detail or ''))
      end,
    }, follow)
  end)
end

--- Lists the calls of the function under the cursor.
function M.incoming_calls()
  hierarchy('prepareCallHierarchy', 'callHierarchy/incomingCalls')
end

--- Lists the calls that the function under the cursor makes.
function M.outgoing_calls()
  hierarchy('prepareCallHierarchy', 'callHierarchy/outgoingCalls')
end

--- Lists the types below or above the one under the cursor.
---@param kind 'subtypes'|'supertypes'
function M.typehierarchy(kind)
  hierarchy('prepareTypeHierarchy', kind == 'subtypes' and 'typeHierarchy/subtypes' or 'typeHierarchy/supertypes')
end

return M
