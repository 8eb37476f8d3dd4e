-- vim.lsp.util: conversions between the protocol's data and the editor's.

local api = vim.api
local clients = require('vim.lsp._clients')
local floats = require('vim.lsp._float')
local markdown = require('vim.lsp._markdown')
local native = require('nerve.lsp')

local M = {
  open_floating_preview = floats.open,
  make_floating_popup_options = floats.window_config,
  _make_floating_popup_size = floats.size,
  convert_input_to_markdown_lines = markdown.from_input,
  convert_signature_help_to_markdown_lines = markdown.from_signature_help,
  stylize_markdown = markdown.stylize,
  trim_empty_lines = markdown.trim,
  _normalize_markdown = markdown.normalize,
}

--- By buffer, the version that servers know it by.
---@type table<integer, integer>
M.buf_versions = setmetatable({}, {
  __index = function(_, bufnr)
    return native.version(bufnr)
  end,
})

---@param bufnr integer?
---@param encoding string?
---@return string
local function encoding_for(bufnr, encoding)
  local client = not encoding and vim.lsp.get_clients({ bufnr = bufnr or 0 })[1]
  return encoding or client and client.offset_encoding or 'utf-16'
end

function M._get_offset_encoding(bufnr)
  return encoding_for(bufnr)
end

--- A function from a row to its text, which reads a file that is not loaded from the disk.
---@param uri string
---@return fun(row: integer): string
local function line_reader(uri)
  local name, lines = vim.uri_to_fname(uri), {}
  if not uri:find('^file:') then
    vim.fn.bufload(vim.uri_to_bufnr(uri))
  end
  if vim.fn.bufloaded(name) == 1 then
    local bufnr = vim.fn.bufadd(name)
    return function(row)
      return api.nvim_buf_get_lines(bufnr, row, row + 1, false)[1] or ''
    end
  end
  local file = (vim.uv.fs_stat(name) or {}).type == 'file' and io.open(name, 'rb')
  if file then
    lines = vim.split(file:read('*a') or '', '\r?\n')
    file:close()
  end
  return function(row)
    return lines[row + 1] or ''
  end
end

---@param bufnr integer
---@param position lsp.Position
---@param encoding? string
---@return integer column in bytes
function M._get_line_byte_from_position(bufnr, position, encoding)
  bufnr = clients.buffer(bufnr)
  local line = api.nvim_buf_get_lines(bufnr, position.line, position.line + 1, false)[1]
    or line_reader(vim.uri_from_bufnr(bufnr))(position.line)
  return native.column(line, position.character, encoding_for(bufnr, encoding))
end

--- The units of `encoding` before byte `col` of a line.
---@param bufnr integer
---@param row integer
---@param col integer
---@param encoding? string
---@return integer
function M.character_offset(bufnr, row, col, encoding)
  local line = api.nvim_buf_get_lines(bufnr, row, row + 1, false)[1] or ''
  return native.units(line, math.min(col, #line), encoding_for(bufnr, encoding))
end

--- Applies the edits as one change. If they overlap, it raises an error and changes nothing.
---@param edits lsp.TextEdit[]
---@param bufnr integer
---@param encoding 'utf-8'|'utf-16'|'utf-32'
function M.apply_text_edits(edits, bufnr, encoding)
  vim.validate('text_edits', edits, 'table')
  vim.validate('bufnr', bufnr, 'number')
  vim.validate('position_encoding', encoding, 'string')
  if #edits > 0 then
    bufnr = clients.buffer(bufnr)
    vim.fn.bufload(bufnr)
    vim.bo[bufnr].buflisted = true
    native.apply_edits(bufnr, edits, encoding)
  end
end

--- Applies the edits for one file, unless they are for an older version of it.
---@param edit lsp.TextDocumentEdit
---@param index? integer Its place in a list. Only the first edit of a list has its version checked.
---@param encoding? string
function M.apply_text_document_edit(edit, index, encoding)
  local bufnr, version = vim.uri_to_bufnr(edit.textDocument.uri), edit.textDocument.version
  if (index or 1) == 1 and type(version) == 'number' and version > 0 and version < native.version(bufnr) then
    return vim.notify(('Buffer %s newer than edits.'):format(edit.textDocument.uri))
  end
  M.apply_text_edits(edit.edits, bufnr, encoding_for(bufnr, encoding))
end

--- Applies all of the edit, or else nothing and tells the user why.
---@param edit lsp.WorkspaceEdit
---@param encoding? string
---@param versions? table<integer, integer> By buffer, the version for which the edit was made.
---@return boolean applied
---@return string? failure
function M.apply_workspace_edit(edit, encoding, versions)
  return require('vim.lsp._workspace_edit').apply(edit, encoding_for(0, encoding), versions)
end

--- Moves a file or folder, and its buffers with it.
---@param old string
---@param new string
---@param opts? { overwrite?: boolean, ignoreIfExists?: boolean }
function M.rename(old, new, opts)
  local old_uri, new_uri = vim.uri_from_fname(vim.fs.abspath(old)), vim.uri_from_fname(vim.fs.abspath(new))
  M.apply_workspace_edit({
    documentChanges = { { kind = 'rename', oldUri = old_uri, newUri = new_uri, options = opts } },
  })
end

--- Shows a location in a window. When it takes the focus, the jump goes on the jump list and the tag stack.
---@param location lsp.Location|lsp.LocationLink
---@param encoding? string
---@param opts? { reuse_win?: boolean, focus?: boolean }
---@return boolean shown
function M.show_document(location, encoding, opts)
  local uri, range = location.uri or location.targetUri, location.range or location.targetSelectionRange
  if not uri then
    return false
  end
  opts = opts or {}
  local bufnr, focus = vim.uri_to_bufnr(uri), opts.focus ~= false
  if focus then
    vim.cmd("normal! m'")
    local from = { api.nvim_get_current_buf(), vim.fn.line('.'), vim.fn.col('.'), 0 }
    vim.fn.settagstack(
      api.nvim_get_current_win(),
      { items = { { tagname = vim.fn.expand('<cword>'), from = from } } },
      't'
    )
  end
  local showing = opts.reuse_win and api.nvim_get_current_buf() ~= bufnr and vim.fn.win_findbuf(bufnr)[1]
  local window = showing
    or (focus or api.nvim_get_current_buf() == bufnr) and api.nvim_get_current_win()
    or api.nvim_open_win(bufnr, false, { split = 'above' })
  vim.bo[bufnr].buflisted = true
  api.nvim_win_set_buf(window, bufnr)
  if focus then
    api.nvim_set_current_win(window)
  end
  if range then
    local column = M._get_line_byte_from_position(bufnr, range.start, encoding)
    api.nvim_win_set_cursor(window, { math.min(range.start.line + 1, api.nvim_buf_line_count(bufnr)), column })
    api.nvim_win_call(window, function()
      vim.cmd('normal! zv')
    end)
  end
  return true
end

---@deprecated Use `show_document()`.
function M.jump_to_location(location, encoding, reuse_win)
  return M.show_document(location, encoding, { reuse_win = reuse_win })
end

--- Shows the lines of a location in a floating window.
---@param location lsp.Location|lsp.LocationLink
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return integer? bufnr
---@return integer? window
function M.preview_location(location, opts)
  local uri, range = location.targetUri or location.uri, location.targetRange or location.range
  if uri then
    local bufnr = vim.uri_to_bufnr(uri)
    vim.fn.bufload(bufnr)
    local lines = api.nvim_buf_get_lines(bufnr, range.start.line, range['end'].line + 1, false)
    return floats.open(lines, vim.bo[bufnr].filetype, vim.tbl_extend('keep', opts or {}, { focus_id = 'location' }))
  end
end

local NO_RANGE = { start = { line = 0, character = 0 }, ['end'] = { line = 0, character = 0 } }

--- A function that makes the quickfix item for a range. It reads each file once.
---@param encoding string
---@return fun(uri: string, range: lsp.Range): table
local function item_maker(encoding)
  local readers = {}
  return function(uri, range)
    readers[uri] = readers[uri] or line_reader(uri)
    local first, last = range.start, range['end']
    local text = readers[uri](first.line)
    return {
      filename = vim.uri_to_fname(uri),
      lnum = first.line + 1,
      col = native.column(text, first.character, encoding) + 1,
      end_lnum = last.line + 1,
      end_col = native.column(readers[uri](last.line), last.character, encoding) + 1,
      text = text,
    }
  end
end

--- Quickfix items in the order of files and positions. Each has its location as `user_data`.
---@param locations lsp.Location[]|lsp.LocationLink[]
---@param encoding? string
---@return table[]
function M.locations_to_items(locations, encoding)
  local make_item, items = item_maker(encoding_for(0, encoding)), {}
  for index, location in ipairs(locations) do
    items[index] =
      make_item(location.uri or location.targetUri, location.range or location.targetSelectionRange or NO_RANGE)
    items[index].user_data = location
  end
  return M._sort_items(items)
end

---@param items table[]
---@return table[] items in the order of files and positions
function M._sort_items(items)
  table.sort(items, function(a, b)
    if a.filename ~= b.filename then
      return a.filename < b.filename
    end
    return a.lnum < b.lnum or a.lnum == b.lnum and a.col < b.col
  end)
  return items
end

--- Quickfix items for symbols and their children.
---@param symbols lsp.DocumentSymbol[]|lsp.SymbolInformation[]
---@param bufnr? integer
---@param encoding? string
---@return table[]
function M.symbols_to_items(symbols, bufnr, encoding)
  bufnr = clients.buffer(bufnr)
  local make_item, items, own_uri = item_maker(encoding_for(bufnr, encoding)), {}, vim.uri_from_bufnr(bufnr)
  local function add(symbol)
    local location = symbol.location or { uri = own_uri, range = symbol.selectionRange }
    local item = make_item(location.uri, location.range or NO_RANGE)
    item.kind = vim.lsp.protocol.SymbolKind[symbol.kind] or 'Unknown'
    item.text = ('[%s] %s'):format(item.kind, symbol.name)
    items[#items + 1] = item
    for _, child in ipairs(symbol.children or {}) do
      add(child)
    end
  end
  for _, symbol in ipairs(symbols) do
    add(symbol)
  end
  return items
end

local references = api.nvim_create_namespace('nvim.lsp.references')

--- Removes what `buf_highlight_references()` has drawn.
---@param bufnr? integer
function M.buf_clear_references(bufnr)
  api.nvim_buf_clear_namespace(bufnr or 0, references, 0, -1)
end

---@param bufnr integer
---@param namespace integer
---@param group string
---@param range lsp.Range
---@param encoding string
function M._highlight_range(bufnr, namespace, group, range, encoding)
  api.nvim_buf_set_extmark(
    bufnr,
    namespace,
    range.start.line,
    M._get_line_byte_from_position(bufnr, range.start, encoding),
    {
      end_row = range['end'].line,
      end_col = M._get_line_byte_from_position(bufnr, range['end'], encoding),
      hl_group = group,
      priority = vim.hl.priorities.user,
      strict = false,
    }
  )
end

--- Highlights the uses of a symbol.
---@param bufnr integer
---@param highlights lsp.DocumentHighlight[]
---@param encoding string
function M.buf_highlight_references(bufnr, highlights, encoding)
  for _, highlight in ipairs(highlights) do
    local kind = vim.lsp.protocol.DocumentHighlightKind[highlight.kind or 1] or 'Text'
    M._highlight_range(bufnr, references, 'LspReference' .. kind, highlight.range, encoding)
  end
end

--- The parameter that names a buffer.
---@param bufnr? integer
---@return lsp.TextDocumentIdentifier
function M.make_text_document_params(bufnr)
  return { uri = vim.uri_from_bufnr(bufnr or 0) }
end

--- The parameters that name a window's buffer and cursor.
---@param window? integer
---@param encoding? string
---@return lsp.TextDocumentPositionParams
function M.make_position_params(window, encoding)
  local bufnr, cursor = api.nvim_win_get_buf(window or 0), api.nvim_win_get_cursor(window or 0)
  local position = { line = cursor[1] - 1, character = M.character_offset(bufnr, cursor[1] - 1, cursor[2], encoding) }
  return { textDocument = M.make_text_document_params(bufnr), position = position }
end

--- An empty range at the cursor.
---@param window? integer
---@param encoding? string
---@return { textDocument: lsp.TextDocumentIdentifier, range: lsp.Range }
function M.make_range_params(window, encoding)
  local params = M.make_position_params(window, encoding)
  return {
    textDocument = params.textDocument,
    range = { start = params.position, ['end'] = vim.deepcopy(params.position) },
  }
end

--- A range between mark-like positions, by default those of the last Visual selection.
---@param first? [integer, integer]
---@param last? [integer, integer]
---@param bufnr? integer
---@param encoding? string
---@return { textDocument: lsp.TextDocumentIdentifier, range: lsp.Range }
function M.make_given_range_params(first, last, bufnr, encoding)
  bufnr = clients.buffer(bufnr)
  first, last = first or api.nvim_buf_get_mark(bufnr, '<'), last or api.nvim_buf_get_mark(bufnr, '>')
  local function position(row, column)
    return {
      line = row - 1,
      character = M.character_offset(bufnr, row - 1, column < 0 and math.huge or column, encoding),
    }
  end
  local after = position(last[1], last[2])
  if vim.o.selection ~= 'exclusive' then
    after.character = math.max(position(last[1], last[2] + 1).character, after.character + 1)
  end
  return {
    textDocument = M.make_text_document_params(bufnr),
    range = { start = position(first[1], first[2]), ['end'] = after },
  }
end

--- The parameters for a change of workspace folders.
---@param added lsp.WorkspaceFolder[]
---@param removed lsp.WorkspaceFolder[]
---@return { event: lsp.WorkspaceFoldersChangeEvent }
function M.make_workspace_params(added, removed)
  return { event = { added = added, removed = removed } }
end

--- The size of one level of indent.
---@param bufnr? integer
---@return integer
function M.get_effective_tabstop(bufnr)
  local options = vim.bo[bufnr or 0]
  return options.shiftwidth > 0 and options.shiftwidth or options.tabstop
end

---@deprecated Use `vim.tbl_get()`.
function M.lookup_section(settings, section)
  return vim.F.if_nil(vim.tbl_get(settings, unpack(vim.split(section, '.', { plain = true }))), vim.NIL)
end

--- Replaces the text between two zero-based positions in `lines`.
---@deprecated
function M.set_lines(lines, first, last, new_lines)
  local text = lines[first[1] + 1]:sub(1, first[2])
    .. table.concat(new_lines, '\n')
    .. lines[last[1] + 1]:sub(last[2] + 1)
  local rest = vim.list_extend(vim.split(text, '\n'), lines, last[1] + 2)
  for index = first[1] + 1, math.max(#lines, first[1] + #rest) do
    lines[index] = rest[index - first[1]]
  end
  return lines
end

--- If `lines` are one code block, takes its fences away and gives its language. Otherwise gives `markdown`.
---@deprecated
function M.try_trim_markdown_code_blocks(lines)
  local language = lines[1]:match('^```(.*)')
  if not language or select(2, table.concat(lines, '\n'):gsub('\n```', '')) ~= 1 or not lines[#lines]:find('^```') then
    return 'markdown'
  end
  table.remove(lines)
  table.remove(lines, 1)
  return language
end

--- The parameters for formatting, with the buffer's indent.
---@param options? lsp.FormattingOptions
---@param bufnr? integer
---@return lsp.DocumentFormattingParams
function M.make_formatting_params(options, bufnr)
  local defaults = { tabSize = M.get_effective_tabstop(bufnr), insertSpaces = vim.bo[bufnr or 0].expandtab }
  return {
    textDocument = M.make_text_document_params(bufnr),
    options = vim.tbl_extend('keep', options or {}, defaults),
  }
end

return M
