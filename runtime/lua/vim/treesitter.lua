-- vim.treesitter: parsers for buffers and strings, and nodes. Parsing, queries and highlighting are native.

local api = vim.api
local native = require('nerve.treesitter')

local M = { language_version = native.language_version, minimum_language_version = native.minimum_language_version }

setmetatable(M, {
  __index = function(_, name)
    if name == 'language' or name == 'query' or name == 'highlighter' or name == 'languagetree' then
      M[name] = require('vim.treesitter.' .. name)
    end
    return rawget(M, name)
  end,
})

---@type table<integer, vim.treesitter.LanguageTree>
local parsers = {}

---@param bufnr integer?
---@return integer
local function resolve(bufnr)
  return (bufnr == nil or bufnr == 0) and api.nvim_get_current_buf() or bufnr
end

-- What the native side asks of Lua.
native.serve({
  language = function(name, is_file)
    local language = M.language._for_injection(name, is_file)
    if language then
      local source = M.query._source
      return language, source(language, 'highlights'), source(language, 'injections'), source(language, 'folds')
    end
  end,
  overridden = function()
    return M.query._overridden
  end,
  evaluate = function(...)
    return M.query._evaluate(...)
  end,
  parsed = function(bufnr)
    if parsers[bufnr] then
      parsers[bufnr]:_on_parsed()
    end
  end,
  unloaded = function(bufnr)
    local parser = parsers[bufnr]
    parsers[bufnr], M.highlighter.active[bufnr] = nil, nil
    if parser then
      parser:_emit('on_detach', bufnr)
    end
  end,
})

--- The parser of a buffer, which is made if need be.
---@param bufnr? integer
---@param lang? string By default the language of the buffer's parser or filetype.
---@param opts? { error?: boolean, injections?: table<string, string> }
---@return vim.treesitter.LanguageTree?
---@return string? failure With `error = false`. Otherwise a failure is raised.
function M.get_parser(bufnr, lang, opts)
  bufnr, opts = resolve(bufnr), opts or {}
  if not lang or lang == '' then
    lang = M.language.get_lang(vim.bo[bufnr].filetype) or parsers[bufnr] and parsers[bufnr]:lang()
  end
  local failure
  if not lang then
    failure = ('Parser not found for buffer %d: language could not be determined'):format(bufnr)
  elseif not (parsers[bufnr] and parsers[bufnr]:lang() == lang) then
    if api.nvim_buf_is_loaded(bufnr) and M.language.add(lang) then
      parsers[bufnr] = M.languagetree.new(bufnr, lang, opts)
    else
      failure = ('Parser could not be created for buffer %d and language "%s"'):format(bufnr, lang)
    end
  end
  if failure and opts.error ~= false then
    error(failure, 2)
  end
  return not failure and parsers[bufnr] or nil, failure
end

--- A parser for a string.
---@param text string
---@param lang string
---@param opts? { injections?: table<string, string> }
---@return vim.treesitter.LanguageTree
function M.get_string_parser(text, lang, opts)
  vim.validate('str', text, 'string')
  vim.validate('lang', lang, 'string')
  return M.languagetree.new(text, lang, opts)
end

--- Whether `dest` lies above `source`.
---@param dest TSNode
---@param source TSNode
---@return boolean
function M.is_ancestor(dest, source)
  return dest ~= nil and source ~= nil and dest:child_with_descendant(source) ~= nil
end

--- The four numbers of a node or range.
---@param node_or_range TSNode|integer[] A range has four numbers, or six with byte offsets.
---@return integer start_row, integer start_col, integer end_row, integer end_col
function M.get_node_range(node_or_range)
  if type(node_or_range) ~= 'table' then
    return node_or_range:range()
  end
  local range = node_or_range
  if #range == 2 then
    return range[1], 0, range[2], 0
  end
  return range[1], range[2], range[#range / 2 + 1], range[#range / 2 + 2]
end

--- The range of a node after directives, with byte offsets.
---@param node TSNode
---@param source? integer|string
---@param metadata? table Of the node's capture.
---@return integer[]
function M.get_range(node, source, metadata)
  if not (metadata and metadata.range) then
    return { node:range(true) }
  end
  local start_row, start_col, end_row, end_col = M.get_node_range(metadata.range)
  local start_byte, end_byte = native.byte_at(source, start_row, start_col), native.byte_at(source, end_row, end_col)
  return { start_row, start_col, start_byte, end_row, end_col, end_byte }
end

--- The text of a node in a buffer or string.
---@param node TSNode
---@param source integer|string
---@param opts? { metadata?: table }
---@return string
function M.get_node_text(node, source, opts)
  local metadata = opts and opts.metadata
  if metadata and metadata.text then
    return metadata.text
  end
  local range = M.get_range(node, source, metadata)
  local text = native.text(source, range[3], range[6])
  -- In a buffer, a node that ends at the start of a line ends with the line before.
  return type(source) == 'number' and range[5] == 0 and text:gsub('\n$', '') or text
end

--- Whether a node holds a range.
---@param node TSNode|integer[]
---@param range integer[]
---@return boolean
function M.node_contains(node, range)
  local top, left, bottom, right = M.get_node_range(node)
  local start_row, start_col, end_row, end_col = M.get_node_range(range)
  return (top < start_row or top == start_row and left <= start_col)
    and (bottom > end_row or bottom == end_row and right >= end_col)
end

--- Whether a position lies in a node.
---@param node TSNode
---@param line integer
---@param col integer
---@return boolean
function M.is_in_node_range(node, line, col)
  return M.node_contains(node, { line, col, line, col + 1 })
end

--- The highlight captures at a position, in the order in which they are drawn.
---@param bufnr integer
---@param row integer
---@param col integer
---@return { capture: string, lang: string, metadata: table, id: integer, pattern_id: integer }[]
function M.get_captures_at_pos(bufnr, row, col)
  return native.captures_at(resolve(bufnr), row, col)
end

--- The names of the highlight captures at the cursor.
---@param window? integer
---@return string[]
function M.get_captures_at_cursor(window)
  local cursor = api.nvim_win_get_cursor(window or 0)
  return vim.tbl_map(function(found)
    return found.capture
  end, M.get_captures_at_pos(api.nvim_win_get_buf(window or 0), cursor[1] - 1, cursor[2]))
end

--- The smallest node at a position, by default the cursor's.
---@param opts? table With `bufnr`, `pos`, `lang`, `ignore_injections` and `include_anonymous`.
---@return TSNode?
function M.get_node(opts)
  opts = opts or {}
  local bufnr, cursor = resolve(opts.bufnr), api.nvim_win_get_cursor(0)
  assert(opts.pos or bufnr == resolve(), 'Position must be explicitly provided when not using the current buffer')
  local row, col = unpack(opts.pos or { cursor[1] - 1, cursor[2] })
  assert(row >= 0 and col >= 0, 'Invalid position: row and col must be non-negative')
  local parser = M.get_parser(bufnr, opts.lang, { error = false })
  return parser
    and parser[opts.include_anonymous and 'node_for_range' or 'named_node_for_range'](
      parser,
      { row, col, row, col },
      opts
    )
end

--- Starts highlighting a buffer.
---@param bufnr? integer
---@param lang? string
function M.start(bufnr, lang)
  M.highlighter.new(assert(M.get_parser(bufnr, lang, { error = false })))
end

--- Highlights the current buffer for as long as it keeps its filetype. It is for the bundled filetype plugins.
function M._start_for_filetype()
  local filetype, parser = vim.bo.filetype, M.get_parser()
  M.highlighter.new(parser)
  api.nvim_create_autocmd('FileType', {
    buffer = 0,
    callback = function(event)
      local highlighter = M.highlighter.active[event.buf]
      if event.match ~= filetype and highlighter and highlighter.tree:lang() == parser:lang() then
        highlighter:destroy()
      end
      return event.match ~= filetype
    end,
  })
end

--- Stops highlighting a buffer.
---@param bufnr? integer
function M.stop(bufnr)
  local highlighter = M.highlighter.active[resolve(bufnr)]
  if highlighter then
    highlighter:destroy()
  end
end

---@param bufnr integer
---@param waits boolean Whether the levels of a small buffer are worked out at once, and not on another thread.
function M._start_folds(bufnr, waits)
  local parser = M.get_parser(bufnr, nil, { error = false })
  native.start_folds(bufnr, parser and parser:lang(), waits)
end

--- A 'foldexpr' from the `folds` query.
---@param lnum? integer
---@return string
function M.foldexpr(lnum)
  lnum = lnum or vim.v.lnum
  local level = native.fold_level(lnum)
  if not level then
    M._start_folds(resolve(), true)
  end
  return level or native.fold_level(lnum) or '0'
end

--- An 'indentexpr' from the `indents` query.
---@param lnum? integer
---@return integer
function M.indentexpr(lnum)
  return require('vim.treesitter._indent')(lnum or vim.v.lnum)
end

--- Shows the tree of the current buffer in a window.
---@param opts? { lang?: string, bufnr?: integer, winid?: integer, command?: string, title?: string|function }
function M.inspect_tree(opts)
  require('vim.treesitter._inspect').tree(opts or {})
end

return M
