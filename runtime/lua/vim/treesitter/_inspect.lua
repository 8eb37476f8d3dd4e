-- Tools for writing queries: the tree view, the live query editor, linting and completion.

local api = vim.api

local M = {}

local namespace = api.nvim_create_namespace('nvim.treesitter.dev')

---@param bufnr integer
---@param node TSNode
---@param options table
local function mark_node(bufnr, node, options)
  local start_row, start_col, end_row, end_col = node:range()
  options =
    vim.tbl_extend('keep', options, { end_row = end_row, end_col = end_col, hl_group = 'Visual', strict = false })
  api.nvim_buf_set_extmark(bufnr, namespace, start_row, start_col, options)
end

---@class vim.treesitter.TreeRow
---@field node TSNode
---@field lang string
---@field text string
---@field depth integer

--- A row for each node, with injected trees below the nodes that hold them.
---@param parser vim.treesitter.LanguageTree
---@param shows_anonymous boolean
---@return vim.treesitter.TreeRow[]
local function tree_rows(parser, shows_anonymous)
  local root, rows, injected = parser:parse(true)[1]:root(), {}, {}
  parser:for_each_tree(function(tree, owner)
    local range = { tree:root():range() }
    local host = owner:parent() and owner:parent():named_node_for_range(range)
    if host then
      injected[host:id()] = vim.list_extend(injected[host:id()] or {}, { { tree:root(), owner:lang() } })
    end
  end)
  local function add(node, field, lang, depth)
    local name = node:named() and node:type() or ('%q'):format(node:type()):gsub('\n', 'n')
    name = node:missing() and 'MISSING ' .. name or name
    local is_list = node:named() or node:missing()
    rows[#rows + 1] = {
      node = node,
      lang = lang,
      depth = depth,
      text = (field and field .. ': ' or '') .. (is_list and '(' or '') .. name,
    }
    for _, inner in ipairs(injected[node:id()] or {}) do
      add(inner[1], nil, inner[2], depth + 1)
    end
    for child, child_field in node:iter_children() do
      if shows_anonymous or child:named() or child:missing() then
        add(child, child_field, lang, depth + 1)
      end
    end
    rows[#rows].text = rows[#rows].text .. (is_list and ')' or '')
  end
  add(root, nil, parser:lang(), 0)
  return rows
end

---@param window integer
---@param title string
---@return integer bufnr
local function make_scratch(window, title)
  local bufnr = api.nvim_win_get_buf(window)
  for name, value in pairs({
    buftype = 'nofile',
    buflisted = false,
    bufhidden = 'wipe',
    swapfile = false,
    shiftwidth = 2,
  }) do
    vim.bo[bufnr][name] = value
  end
  pcall(api.nvim_buf_set_name, bufnr, title)
  vim.bo[bufnr].filetype, vim.wo[window][0].wrap = 'query', false
  return bufnr
end

---@param opts { lang?: string, bufnr?: integer, winid?: integer, command?: string, title?: string|function }
function M.tree(opts)
  local source, source_window = api.nvim_get_current_buf(), api.nvim_get_current_win()
  local parser, failure = vim.treesitter.get_parser(source, opts.lang, { error = false })
  if not parser then
    return vim.notify(failure, vim.log.levels.ERROR)
  elseif not opts.winid then
    vim.cmd(opts.command or '60vnew')
  end
  local window = opts.winid or api.nvim_get_current_win()
  api.nvim_win_set_buf(
    window,
    opts.bufnr or opts.winid and api.nvim_create_buf(false, true) or api.nvim_win_get_buf(window)
  )
  local title = type(opts.title) == 'function' and opts.title(source) or opts.title
  local view =
    make_scratch(window, title or 'Syntax tree for ' .. vim.fn.fnamemodify(api.nvim_buf_get_name(source), ':.'))
  vim.wo[window][0].foldmethod, vim.wo[window][0].foldlevel = 'indent', 99
  local shows, rows = { a = false, I = false }, {}

  local function draw()
    rows = tree_rows(parser, shows.a)
    vim.bo[view].modifiable = true
    api.nvim_buf_clear_namespace(view, -1, 0, -1)
    api.nvim_buf_set_lines(
      view,
      0,
      -1,
      true,
      vim.tbl_map(function(row)
        local range = ('[%d, %d] - [%d, %d]'):format(row.node:range())
        return ('%s%s ; %s%s'):format(('  '):rep(row.depth), row.text, range, shows.I and ' ' .. row.lang or '')
      end, rows)
    )
    vim.bo[view].modifiable = false
    local comments = api.nvim_create_namespace('nerve.treesitter.ranges')
    for index, row in ipairs(rows) do
      api.nvim_buf_set_extmark(
        view,
        comments,
        index - 1,
        row.depth * 2 + #row.text,
        { end_row = index, hl_group = 'Comment', strict = false }
      )
    end
  end
  local function follow_source()
    local cursor = api.nvim_win_get_cursor(source_window)
    for index = #rows, 1, -1 do
      if vim.treesitter.is_in_node_range(rows[index].node, cursor[1] - 1, cursor[2]) then
        return api.nvim_win_set_cursor(window, { index, 0 })
      end
    end
  end
  local function map(keys, action)
    vim.keymap.set('n', keys, action, { buffer = view, nowait = true })
  end
  for key in pairs(shows) do
    map(key, function()
      shows[key] = not shows[key]
      draw()
    end)
  end
  map('q', '<Cmd>wincmd c<CR>')
  map('<CR>', function()
    local row, column = rows[vim.fn.line('.')].node:start()
    api.nvim_set_current_win(source_window)
    vim.fn.cursor(row + 1, column + 1)
  end)
  map('o', function()
    api.nvim_set_current_win(source_window)
    M.edit_query(parser:lang())
  end)

  local group = api.nvim_create_augroup('nerve.treesitter.tree.' .. view, {})
  local function on(events, bufnr, action)
    api.nvim_create_autocmd(events, {
      group = group,
      buffer = bufnr,
      callback = function()
        if
          not (api.nvim_win_is_valid(window) and api.nvim_win_is_valid(source_window) and api.nvim_buf_is_loaded(view))
        then
          return true
        end
        action()
      end,
    })
  end
  local function unmark()
    api.nvim_buf_clear_namespace(source, namespace, 0, -1)
  end
  on({ 'TextChanged', 'InsertLeave' }, source, draw)
  on('CursorMoved', source, follow_source)
  on('BufLeave', view, unmark)
  on('CursorMoved', view, function()
    local node = rows[vim.fn.line('.')].node
    unmark()
    mark_node(source, node, {})
    api.nvim_win_set_cursor(
      source_window,
      { math.min(node:start() + 1, api.nvim_buf_line_count(source)), (select(2, node:start())) }
    )
  end)
  draw()
  follow_source()
end

--- The language of a query buffer: the one that it was opened for, or the name of its folder.
---@param bufnr integer
---@return string
local function language_of(bufnr)
  return vim.b[bufnr].query_language or vim.fn.fnamemodify(api.nvim_buf_get_name(bufnr), ':p:h:t')
end

---@param bufnr integer
---@return string
local function text_of(bufnr)
  return table.concat(api.nvim_buf_get_lines(bufnr, 0, -1, true), '\n')
end

---@param bufnr integer
---@param opts { langs?: string|string[], clear?: boolean }
function M.lint(bufnr, opts)
  local query, diagnostics = vim.treesitter.query, {}
  local known = vim.list_extend(query.list_predicates(), query.list_directives())
  local langs = type(opts.langs) == 'table' and opts.langs or { opts.langs or language_of(bufnr) }
  for _, lang in ipairs(opts.clear and {} or vim.tbl_filter(vim.treesitter.language.add, langs)) do
    local ok, failure = pcall(query.parse, lang, text_of(bufnr))
    local row, column, message = (ok and '' or failure):match('Query error at (%d+):(%d+)%. ([^\n]*):\n')
    diagnostics[#diagnostics + 1] = row and { lnum = row - 1, col = column - 1, message = message, source = lang }
  end
  for row, line in ipairs(opts.clear and {} or api.nvim_buf_get_lines(bufnr, 0, -1, true)) do
    for column, name in line:gsub('%s;.*', ''):gsub('^;.*', ''):gmatch('%(()#([%w_-]+[?!])') do
      local unknown = { lnum = row - 1, col = column - 1, message = 'Unknown predicate or directive ' .. name }
      diagnostics[#diagnostics + 1] = not vim.list_contains(known, (name:gsub('^not%-', ''))) and unknown or nil
    end
  end
  vim.diagnostic.set(api.nvim_create_namespace('nvim.treesitter.query_linter'), bufnr, diagnostics)
end

---@param findstart 0|1
---@param base string
---@return integer|string[]
function M.complete(findstart, base)
  if findstart == 1 then
    return api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1):find('["#%w_-]*$') - 1
  end
  local query, info = vim.treesitter.query, vim.F.npcall(vim.treesitter.language.inspect, language_of(0))
  local words = info and vim.tbl_keys(info.symbols) or {}
  for _, field in ipairs(info and info.fields or {}) do
    words[#words + 1] = field .. ': '
  end
  for _, name in ipairs(vim.list_extend(query.list_predicates(), query.list_directives())) do
    words[#words + 1] = '#' .. name
  end
  return vim.fn.sort(vim.tbl_filter(function(word)
    return word:find(base, 1, true) ~= nil
  end, words))
end

---@param lang? string
function M.edit_query(lang)
  local source, source_window = api.nvim_get_current_buf(), api.nvim_get_current_win()
  local parser, failure = vim.treesitter.get_parser(source, nil, { error = false })
  if not parser then
    return vim.notify(failure, vim.log.levels.ERROR)
  end
  lang = lang or parser:lang()
  vim.cmd('60vnew')
  local editor = make_scratch(api.nvim_get_current_win(), lang .. '/query_editor.scm')
  vim.b.query_language, vim.bo.omnifunc = lang, 'v:lua.vim.treesitter.query.omnifunc'
  api.nvim_buf_set_lines(editor, 0, -1, true, { '; Put the cursor on a @capture to see what it matches.', '' })
  vim.fn.cursor(2, 1)
  api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave', 'CursorMoved', 'BufLeave' }, {
    buffer = editor,
    callback = function(event)
      if not api.nvim_win_is_valid(source_window) or not api.nvim_buf_is_loaded(source) then
        return true
      end
      api.nvim_buf_clear_namespace(source, namespace, 0, -1)
      M.lint(editor, {})
      local wanted = event.event ~= 'BufLeave' and vim.fn.expand('<cWORD>'):match('@([%w_.-]+)')
      local query = wanted and vim.F.npcall(vim.treesitter.query.parse, lang, text_of(editor))
      local top, bottom = vim.fn.line('w0', source_window) - 1, vim.fn.line('w$', source_window)
      parser:parse({ top, bottom })
      parser:for_each_tree(function(tree, owner)
        if query and owner:lang() == lang then
          for id, node in query:iter_captures(tree:root(), source, top, bottom) do
            if query.captures[id] == wanted then
              mark_node(source, node, { virt_text = { { wanted, 'Title' } } })
            end
          end
        end
      end)
    end,
  })
end

return M
