-- Writes the reference pages of the help, from the editor's tables and from the comments of its Lua modules.
--
-- It loads every module, so it runs in a process of its own.

local api, fn = vim.api, vim.fn

local M = {}

local WIDTH = 78

--- The tables below `vim` whose functions are listed.
local MODULES = [[base64 diagnostic filetype fs glob health hl json keymap loader lsp lsp.buf lsp.codelens
  lsp.completion lsp.diagnostic lsp.inlay_hint lsp.log lsp.protocol lsp.rpc lsp.semantic_tokens lsp.util mpack re
  secure snippet text treesitter treesitter.language treesitter.query ui uv version]]

--- The functions that have no Lua source to hold a comment: their parameters, and what they do.
local NATIVE = {
  ['vim.base64.decode'] = { 'text', 'The bytes that Base64 text stands for.' },
  ['vim.base64.encode'] = { 'bytes', 'Bytes as Base64 text.' },
  ['vim.call'] = { 'name, ...', 'Calls a Vimscript function.' },
  ['vim.diff'] = { 'old, new, opts', "A unified diff of two texts, or with `result_type = 'indices'` its hunks." },
  ['vim.empty_dict'] = { '', 'An empty table that converts to a dictionary and not to a list.' },
  ['vim.iconv'] = { 'text, from, to', 'Converts text between encodings.' },
  ['vim.in_fast_event'] = { '', 'Whether this is a callback that may not change the editor. See |api-fast|.' },
  ['vim.inspect'] = { 'value, opts', 'A value as readable text.' },
  ['vim.iter'] = { 'source', 'An iterator over a table or function, with methods such as |Iter:map()|.' },
  ['vim.json.decode'] = { 'text, opts', 'Reads JSON. Null is |vim.NIL|, or nil where `opts.luanil` says so.' },
  ['vim.json.encode'] = { 'value', 'A value as JSON.' },
  ['vim.lsp.config'] = { 'name, config', 'Adds to the configuration of a server, or with `*` of all. |lsp-config|' },
  ['vim.regex'] = { 'pattern', 'Compiles a |pattern|, for `:match_str(text)` and `:match_line(bufnr, row)`.' },
  ['vim.rpcnotify'] = { 'channel, method, ...', 'Sends a notification to a channel.' },
  ['vim.rpcrequest'] = { 'channel, method, ...', 'Sends a request to a channel, and waits for its answer.' },
  ['vim.schedule'] = { 'callback', 'Calls a function as soon as the editor is idle.' },
  ['vim.ui_attach'] = { 'namespace, opts, callback', 'Has a function draw messages, the command line or the menu.' },
  ['vim.ui_detach'] = { 'namespace', 'Ends |vim.ui_attach()|.' },
  ['vim.wait'] = { 'milliseconds, condition, interval', 'Handles events until a function gives true or time is up.' },
}

---@class nerve.help.Entry
---@field tags string Separated by spaces.
---@field usage string
---@field paragraphs string[] One that starts with a space is an item of a list.

--- Adds a paragraph to `lines`, wrapped and indented.
---@param lines string[]
---@param paragraph string
local function wrap(lines, paragraph)
  local line, margin = '   ', paragraph:find('^ ') and '       ' or '   '
  for word in paragraph:gmatch('%S+') do
    if line:find('%S') and #line + 1 + #word > WIDTH then
      lines[#lines + 1], line = line, margin
    end
    line = line .. ' ' .. word
  end
  lines[#lines + 1] = line:find('%S') and line or nil
end

---@param path string
---@param title string
---@param entries nerve.help.Entry[]
local function write_page(path, title, entries)
  table.sort(entries, function(left, right)
    return left.tags < right.tags
  end)
  local lines = { ('*%s*  %s'):format(vim.fs.basename(path), title) }
  for _, entry in ipairs(entries) do
    local tags, room = entry.tags:gsub('%S+', '*%0*'), WIDTH - #entry.tags - #entry.usage
    vim.list_extend(lines, { '' })
    vim.list_extend(
      lines,
      room > 1 and { entry.usage .. (' '):rep(room) .. tags } or { (' '):rep(WIDTH - #entry.tags) .. tags, entry.usage }
    )
    for _, paragraph in ipairs(entry.paragraphs) do
      wrap(lines, paragraph)
    end
  end
  fn.writefile(lines, path)
end

--- By option, the page of the manual whose differences from Neovim mention it.
---@return table<string, string>
local function options_that_differ()
  local pages = {}
  for _, path in ipairs(api.nvim_get_runtime_file('doc/*.md', true)) do
    local text = table.concat(fn.readfile(path), '\n')
    for name in (text:match('# Differences.*') or ''):gmatch("`'(%l+)'`") do
      pages[name] = fn.fnamemodify(path, ':t:r')
    end
  end
  return pages
end

--- The entries of the editor's own tables, by page.
---@return table<string, nerve.help.Entry[]>
local function declared()
  local pages, differing = { commands = {}, options = {}, builtin = {}, api = {} }, options_that_differ()
  local written = vim.iter(api.nvim_get_runtime_file('doc/*.txt', true)):map(fn.readfile):flatten():join(' ')
  for _, fields in ipairs(api.nvim__help_entries()) do
    local tags, usage, text = unpack(fields)
    local entry, option = { tags = tags, usage = usage, paragraphs = vim.split(text, '\n%s*\n') }, tags:match("^'(%w+)")
    if option then
      table.insert(entry.paragraphs, 1, require('nerve.help.options')[option] or '')
      entry.paragraphs[#entry.paragraphs + 1] = differing[option] and ('Differences: |%s|'):format(differing[option])
    elseif tags:find('^:') and usage:find('%w%[') then
      entry.tags = usage:match('^[^[]+') .. ' ' .. tags
      local topic = tags:sub(2)
      local is_topic = written:find('*' .. topic .. '*', 1, true)
      entry.paragraphs[#entry.paragraphs + 1] = is_topic and ('See |%s|.'):format(topic)
    end
    local page = option and 'options' or tags:find('^:') and 'commands' or tags:find('^nvim_') and 'api' or 'builtin'
    pages[page][#pages[page] + 1] = not tags:find('^nvim__') and entry or nil
  end
  return pages
end

---@type table<string, string[]>
local sources = vim.defaulttable(fn.readfile)

--- The lines of the comment above a line of a file.
---@param lines string[]
---@param number integer
---@return string[]
local function comment_above(lines, number)
  local comment = {}
  while (lines[number - 1] or ''):find('^%s*%-%-%-') do
    number = number - 1
    table.insert(comment, 1, lines[number]:match('^%s*%-%-%-(.*)'))
  end
  return comment
end

--- The fields of each annotated class in the loaded sources, as items of a list.
---@return table<string, string[]>
local function classes()
  local found = {}
  for _, lines in pairs(sources) do
    local fields = {}
    for _, line in ipairs(lines) do
      local class, name, rest = line:match('^%-%-%-@class ([%w_.]+)'), line:match('^%-%-%-@field (%a%S*) (.*)')
      if class then
        fields = {}
        found[class] = fields
      elseif name and name ~= 'private' then
        fields[#fields + 1] = (' {%s} %s'):format(name, rest)
      end
    end
  end
  return found
end

---@param name string
---@param value function
---@return nerve.help.Entry
local function lua_entry(name, value)
  local info = debug.getinfo(value, 'S')
  local lines = fn.filereadable(info.source:sub(2)) == 1 and sources[info.source:sub(2)] or {}
  local parameters, paragraphs = (lines[info.linedefined] or ''):match('function[^(]*%((.-)%)'), { '' }
  for _, line in ipairs(comment_above(lines, info.linedefined)) do
    local kind, rest = line:match('^@(%a+) ?(.*)')
    if kind == 'param' then
      paragraphs[#paragraphs + 1] = rest:gsub('^(%S+)', ' {%1}')
    elseif kind == 'return' or kind == 'deprecated' then
      paragraphs[#paragraphs + 1] = (kind == 'return' and ' Returns ' or 'Deprecated. ') .. rest
    elseif not kind then
      paragraphs[#paragraphs + (line == '' and 1 or 0)] = line == '' and '' or vim.trim(paragraphs[#paragraphs] .. line)
    end
  end
  return { tags = name .. '()', usage = ('%s(%s)'):format(name, parameters or '...'), paragraphs = paragraphs }
end

---@return nerve.help.Entry[]
local function lua_functions()
  local owners = {
    ['vim.'] = vim,
    ['Client:'] = vim.lsp.client,
    ['Iter:'] = getmetatable(vim.iter({})),
    ['LanguageTree:'] = vim.treesitter.languagetree,
    ['Query:'] = getmetatable(vim.treesitter.query.parse('c', '')),
  }
  for module in MODULES:gmatch('%S+') do
    owners['vim.' .. module .. '.'] = vim.tbl_get(vim, unpack(vim.split(module, '.', { plain = true })))
  end
  for name in ('enable is_enabled omnifunc tagfunc formatexpr foldexpr foldtext foldclose'):gmatch('%S+') do
    vim.lsp[name] = vim.lsp[name]
  end
  local entries = {}
  for prefix, owner in pairs(owners) do
    -- Many names load on first use: those that completion knows, and in `vim.uv` all when a missing one is sought.
    for _, name in ipairs(vim.list_extend({ 'missing' }, fn.getcompletion('lua ' .. prefix, 'cmdline'))) do
      local _ = owner[name]
    end
    for name, value in pairs(owner) do
      local is_listed = type(value) == 'function' and tostring(name):find('^%l') and not NATIVE[prefix .. name]
      entries[#entries + 1] = is_listed and lua_entry(prefix .. name, value) or nil
    end
  end
  for name, native in pairs(NATIVE) do
    local usage = ('%s(%s)'):format(name, native[1])
    entries[#entries + 1] = { tags = name .. '()', usage = usage, paragraphs = { native[2] } }
  end
  for name, fields in pairs(classes()) do
    local is_public = name:find('^vim%.') and fields[1]
    entries[#entries + 1] = is_public and { tags = name, usage = 'Fields:', paragraphs = fields } or nil
  end
  return entries
end

--- Writes the reference and the pages of the manual into `folder`.
---@param folder string
function M.write(folder)
  for _, path in ipairs(api.nvim_get_runtime_file('doc/*.md', true)) do
    local name = fn.fnamemodify(path, ':t:r')
    fn.writefile(require('nerve.help.manual')(name, fn.readfile(path)), ('%s/%s.txt'):format(folder, name))
  end
  local pages = declared()
  write_page(folder .. '/commands.txt', 'Ex commands. The part in brackets may be left out.', pages.commands)
  write_page(folder .. '/options.txt', 'Options. |set-option| says how to set them.', pages.options)
  write_page(folder .. '/builtin.txt', "Vimscript's functions, which Lua has in |vim.fn|.", pages.builtin)
  write_page(folder .. '/api.txt', 'The API, for |vim.api|, Vimscript and RPC. See |api-indexing|.', pages.api)
  write_page(folder .. '/luaref.txt', 'The `vim` module. A `?` marks what may be nil.', lua_functions())
end

return M
