-- :Pick, a fuzzy finder with a preview.

local api = vim.api
local native = require('nerve.lsp')

local M = {}

local namespace = api.nvim_create_namespace('nerve.ide.pick')
--- A preview reads this many lines past its place.
local PREVIEW_LINES = 200
--- The most entries that go to the quickfix list.
local MAX_LISTED = 10000

---@class nerve.pick.Place
---@field filename? string
---@field bufnr? integer
---@field lnum? integer
---@field col? integer
---@field text? string
---@field tag? string A help tag.

--- Each gives what the finder searches, and a function from a hit to its place.
---@type table<string, fun(done: fun(source: table, locate: fun(hit: table): nerve.pick.Place))>
M.sources = {}

---@param places nerve.pick.Place[]
---@param label fun(place: nerve.pick.Place): string
---@return string[], function
local function listed(places, label)
  return vim.tbl_map(label, places), function(hit)
    return places[hit.index]
  end
end

---@param path string
---@return string
local function short(path)
  return vim.fn.fnamemodify(path, ':~:.')
end

function M.sources.files(done)
  done({ files = vim.fn.getcwd() }, function(hit)
    return { filename = hit.text }
  end)
end

function M.sources.grep(done)
  done({ lines = vim.fn.getcwd() }, function(hit)
    local filename, lnum, col, text = hit.text:match('^(.-):(%d+):(%d+):(.*)')
    return { filename = filename, lnum = tonumber(lnum), col = tonumber(col), text = text }
  end)
end

function M.sources.buffers(done)
  local buffers = vim.fn.getbufinfo({ buflisted = 1 })
  table.sort(buffers, function(a, b)
    return a.lastused > b.lastused or a.lastused == b.lastused and a.bufnr < b.bufnr
  end)
  done(listed(buffers, function(buffer)
    return (buffer.name == '' and '[No Name]' or short(buffer.name)) .. (buffer.changed == 1 and ' [+]' or '')
  end))
end

function M.sources.symbols(done)
  vim.lsp.buf.document_symbol({
    on_list = function(list)
      done(listed(list.items, function(item)
        return item.text
      end))
    end,
  })
end

function M.sources.diagnostics(done)
  done(listed(vim.diagnostic.toqflist(vim.diagnostic.get()), function(item)
    return ('%s %s:%d %s'):format(item.type, short(api.nvim_buf_get_name(item.bufnr)), item.lnum, item.text)
  end))
end

function M.sources.help(done)
  local subjects = require('vim._help').subjects()
  local tags = vim.tbl_keys(subjects)
  table.sort(tags)
  done(tags, function(hit)
    return { tag = hit.text, filename = subjects[hit.text].path, lnum = subjects[hit.text].line, text = hit.text }
  end)
end

--- The lines from the top of a place's file to some way below the place.
---@param place nerve.pick.Place
---@return string[] lines
---@return string filename
local function preview_lines(place)
  local name = place.filename or place.bufnr and api.nvim_buf_get_name(place.bufnr) or ''
  local bufnr, count =
    place.bufnr or vim.fn.bufexists(name) == 1 and vim.fn.bufadd(name), (place.lnum or 1) + PREVIEW_LINES
  if bufnr and api.nvim_buf_is_loaded(bufnr) then
    return api.nvim_buf_get_lines(bufnr, 0, count, false), name
  end
  local file = (vim.uv.fs_stat(name) or {}).type == 'file' and io.open(name, 'rb')
  local text = file and file:read(count * 200) or ''
  if file then
    file:close()
  end
  return text:find('%z') and { '(binary file)' } or vim.list_slice(vim.split(text, '\r?\n'), 1, count), name
end

---@param window integer
---@param place nerve.pick.Place?
local function show_preview(window, place)
  local lines, name = preview_lines(place or {})
  local bufnr = api.nvim_create_buf(false, true)
  vim.bo[bufnr].bufhidden = 'wipe'
  api.nvim_buf_set_lines(bufnr, 0, -1, true, lines)
  api.nvim_win_set_buf(window, bufnr)
  local is_help = place and place.tag and name:find('%.txt$')
  local lang = name ~= '' and vim.treesitter.language._for_injection(is_help and 'vimdoc' or name, not is_help)
  if lang then
    vim.treesitter.highlighter.new(vim.treesitter.get_parser(bufnr, lang), { waits = false })
  end
  local options = vim.wo[window][0]
  options.wrap, options.foldenable, options.cursorline = false, false, place ~= nil and place.lnum ~= nil
  options.number, options.relativenumber, options.signcolumn, options.fillchars = false, false, 'no', 'eob: '
  options.conceallevel, options.concealcursor = is_help and 2 or 0, 'nvic'
  local line = math.max(math.min(place and place.lnum or 1, #lines), 1)
  api.nvim_win_call(window, function()
    vim.fn.winrestview({ lnum = line, topline = math.max(line - math.floor(api.nvim_win_get_height(0) / 3), 1) })
  end)
end

---@param place nerve.pick.Place
---@param split? string The command that makes a window for it.
local function go_to(place, split)
  if place.tag then
    return vim.cmd.help(place.tag)
  end
  vim.cmd(split or "normal! m'")
  local bufnr = place.bufnr or vim.fn.bufadd(place.filename)
  vim.bo[bufnr].buflisted = true
  vim.cmd.buffer(bufnr)
  if place.lnum and place.col then
    vim.fn.cursor(place.lnum, place.col)
    vim.cmd('normal! zvzz')
  end
end

--- Where the query, the list and the preview go. Without room the preview is hidden.
---@return table<'query'|'list'|'preview', vim.api.keyset.win_config>
local function layout()
  local width, height = math.max(vim.o.columns - 6, 10), math.max(math.floor(vim.o.lines * 0.8) - 5, 1)
  local left, top = width >= 70 and math.floor(width * 0.45) or width, math.max(math.floor(vim.o.lines * 0.1) - 1, 0)
  local rest = math.max(width - left - 2, 1)
  return {
    query = { relative = 'editor', row = top, col = 2, width = left, height = 1 },
    list = { relative = 'editor', row = top + 3, col = 2, width = left, height = height },
    preview = { relative = 'editor', row = top, col = left + 4, width = rest, height = height + 3, hide = rest == 1 },
  }
end

---@param name string
---@return table<'query'|'list'|'preview', integer>
local function open_windows(name)
  local places, windows = layout(), {}
  for _, part in ipairs({ 'list', 'preview', 'query' }) do
    local bufnr, is_query = api.nvim_create_buf(false, true), part == 'query'
    vim.bo[bufnr].bufhidden = 'wipe'
    local title = is_query and (' %s '):format(name) or nil
    local look = { style = 'minimal', border = 'rounded', focusable = is_query, title = title }
    windows[part] = api.nvim_open_win(bufnr, is_query, vim.tbl_extend('keep', places[part], look))
    local options = vim.wo[windows[part]]
    options.wrap = false
    options.winhighlight = 'NormalFloat:Normal,FloatBorder:Comment,FloatTitle:Title,CursorLine:Visual'
  end
  return windows
end

---@param window integer
---@param report table
local function show_hits(window, report)
  local bufnr = api.nvim_win_get_buf(window)
  api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
  local lines = {}
  for row, hit in ipairs(report) do
    lines[row] = hit.text:gsub('%c', ' ')
  end
  api.nvim_buf_set_lines(bufnr, 0, -1, true, lines)
  for row, hit in ipairs(report) do
    local place = lines[row]:match('^.-:%d+:%d+:()')
    if place then
      api.nvim_buf_set_extmark(bufnr, namespace, row - 1, 0, { end_col = place - 1, hl_group = 'Comment' })
    end
    local starts = hit.marked[1] and #lines[row] < 1000 and vim.str_utf_pos(lines[row])
    for _, character in ipairs(starts and hit.marked or {}) do
      local mark = { end_col = (starts[character + 2] or #lines[row] + 1) - 1, hl_group = 'Title', strict = false }
      api.nvim_buf_set_extmark(bufnr, namespace, row - 1, (starts[character + 1] or 1) - 1, mark)
    end
  end
end

---@param name string
---@param source table
---@param locate fun(hit: table): nerve.pick.Place
---@param initial string
local function run(name, source, locate, initial)
  local origin, windows = api.nvim_get_current_win(), open_windows(name)
  local bufnr, report, selected, previewed, is_open = api.nvim_get_current_buf(), {}, 1, nil, true
  local function query()
    return api.nvim_buf_get_lines(bufnr, 0, 1, true)[1]
  end
  local finder
  local function select(row)
    selected = math.max(math.min(row, #report), 1)
    if selected + api.nvim_win_get_height(windows.list) > #report and #report < (report.matched or 0) then
      finder:set_limit(2 * #report)
    end
    api.nvim_win_set_cursor(windows.list, { selected, 0 })
    vim.wo[windows.list].cursorline = #report > 0
    local hit = report[selected]
    if (hit and hit.text) ~= previewed then
      previewed = hit and hit.text
      show_preview(windows.preview, hit and locate(hit))
    end
  end
  local is_listing = false
  finder = native.find(source, function(new)
    if is_listing then
      report = new
    elseif is_open and api.nvim_win_is_valid(windows.list) and api.nvim_buf_is_valid(bufnr) then
      selected, report = new.query == report.query and selected or 1, new
      show_hits(windows.list, report)
      local count = { { report.matched .. (report.is_complete and ' ' or '… '), 'Comment' } }
      api.nvim_buf_set_extmark(bufnr, namespace, 0, 0, { id = 1, virt_text = count, virt_text_pos = 'right_align' })
      select(selected)
    end
  end)
  local function close()
    if is_open then
      is_open = false
      finder:stop()
      if api.nvim_get_current_buf() == bufnr then
        pcall(api.nvim_set_current_win, origin)
      end
      for _, window in pairs(windows) do
        pcall(api.nvim_win_close, window, true)
      end
    end
  end
  local function search()
    finder:set_query(query())
  end
  --- Keys may be typed faster than the finder answers.
  local function settle()
    if report.query ~= query() then
      search()
    end
    vim.wait(1000, function()
      return report.query == query() and (report.is_complete or selected > 1 or source.lines and #report > 0)
    end, 5)
  end

  local actions = { ['<Esc>'] = close, ['<C-c>'] = close }
  for keys, split in pairs({ ['<CR>'] = false, ['<C-s>'] = 'split', ['<C-v>'] = 'vsplit', ['<C-t>'] = 'tab split' }) do
    actions[keys] = function()
      settle()
      close()
      if report[selected] then
        go_to(locate(report[selected]), split or nil)
      end
    end
  end
  actions['<C-q>'] = function()
    settle()
    is_listing = true
    finder:set_limit(MAX_LISTED)
    vim.wait(5000, function()
      return report.is_complete and #report == math.min(report.matched, MAX_LISTED)
    end, 5)
    close()
    vim.fn.setqflist({}, ' ', { title = 'Pick ' .. name, items = vim.tbl_map(locate, vim.list_slice(report)) })
    vim.cmd('botright copen')
  end
  for keys, action in pairs(actions) do
    vim.keymap.set('n', keys, action, { buffer = bufnr })
    vim.keymap.set('i', keys, '<C-\\><C-n>' .. (keys == '<C-c>' and '<Esc>' or keys), { buffer = bufnr, remap = true })
  end
  for keys, step in pairs({
    ['<C-n>'] = 1,
    ['<Down>'] = 1,
    ['<Tab>'] = 1,
    ['<C-p>'] = -1,
    ['<Up>'] = -1,
    ['<S-Tab>'] = -1,
  }) do
    vim.keymap.set({ 'i', 'n' }, keys, function()
      select(selected + step)
    end, { buffer = bufnr })
  end
  api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, { buffer = bufnr, callback = search })
  api.nvim_create_autocmd('VimResized', {
    buffer = bufnr,
    callback = function()
      for part, place in pairs(layout()) do
        api.nvim_win_set_config(windows[part], place)
      end
    end,
  })
  api.nvim_create_autocmd({ 'BufLeave', 'BufWipeout' }, { buffer = bufnr, callback = vim.schedule_wrap(close) })
  api.nvim_buf_set_lines(bufnr, 0, -1, true, { initial })
  search()
  vim.cmd('startinsert!')
end

--- Runs `:Pick`. The first argument names the source, and the others are the start of the query.
---@param arguments string[]
function M.pick(arguments)
  local name = arguments[1] or 'files'
  if not M.sources[name] then
    return vim.notify(('Pick one of: %s'):format(table.concat(M.complete(''), ', ')), vim.log.levels.ERROR)
  end
  M.sources[name](function(source, locate)
    run(name, source, locate, table.concat(arguments, ' ', 2))
  end)
end

---@param lead string
---@return string[]
function M.complete(lead)
  return vim.fn.sort(vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, vim.tbl_keys(M.sources)))
end

return M
