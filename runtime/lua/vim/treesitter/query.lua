-- Finding, compiling and running queries. The common predicates and directives are native, and the rest run here.

local api = vim.api
local language = require('vim.treesitter.language')
local native = require('nerve.treesitter')

local M = {}

--- The predicates and directives that run in Lua, by name.
---@type table<string, function>
local handlers = {}

--- The names of native steps that a script has replaced.
---@type string[]
M._overridden = {}

--- By language and name, the texts from `set()`.
---@type table<string, table<string, string>>
local explicit = vim.defaulttable()

--- What `get()` found, for the 'runtimepath' that it was found with. False stands for no query.
---@type table<string, vim.treesitter.Query|false>, string?
local found, found_with = {}, nil

---@type table<string, vim.treesitter.Query>
local parsed = setmetatable({}, { __mode = 'v' })

---@param quantifier 'all'|'any'
---@param matcher fun(pattern: string): fun(text: string): any
---@return function
local function text_predicate(quantifier, matcher)
  local compiled = vim.defaulttable(matcher)
  return function(match, _, source, step)
    local nodes = vim.iter(match[step[2]] or {})
    return not nodes:peek()
      or nodes[quantifier](nodes, function(node)
        return compiled[step[3]](vim.treesitter.get_node_text(node, source)) ~= nil
      end)
  end
end

for prefix, quantifier in pairs({ [''] = 'all', ['any-'] = 'any' }) do
  handlers[prefix .. 'match?'] = text_predicate(quantifier, function(pattern)
    local regex = vim.regex(pattern:find('^\\[vVmM]') and pattern or '\\v' .. pattern)
    return function(text)
      return regex:match_str(text)
    end
  end)
  handlers[prefix .. 'vim-match?'] = handlers[prefix .. 'match?']
  -- For the patterns that have no native form.
  handlers[prefix .. 'lua-match?'] = text_predicate(quantifier, function(pattern)
    return function(text)
      return text:find(pattern)
    end
  end)
end

handlers['gsub!'] = function(match, _, source, step, metadata)
  local id, node = step[2], (match[step[2]] or {})[1]
  if node then
    metadata[id] = metadata[id] or {}
    metadata[id].text = vim.treesitter.get_node_text(node, source, { metadata = metadata[id] }):gsub(step[3], step[4])
  end
end

--- Runs the steps of a match that are not native.
---@param steps any[][]
---@param match table<integer, TSNode[]>
---@param pattern integer
---@param source integer|string
---@param metadata table
---@return boolean holds
function M._evaluate(steps, match, pattern, source, metadata)
  for _, are_directives in ipairs({ false, true }) do
    for _, step in ipairs(steps) do
      if vim.endswith(step[1], '!') == are_directives then
        local name, negations = step[1]:gsub('^not%-', '')
        local handler = handlers[name] or error('No handler for ' .. step[1], 0)
        if not handler(match, pattern, source, step, metadata) == (negations == 0) and not are_directives then
          return false
        end
      end
    end
  end
  return true
end

function M._forget()
  found, parsed = {}, setmetatable({}, { __mode = 'v' })
  native.queries_changed()
end

---@param name string
---@param handler function
---@param opts? boolean|{ force?: boolean, all?: boolean }
local function add_handler(name, handler, opts)
  opts = type(opts) == 'table' and opts or { force = opts }
  local is_native = vim.list_contains(native.native_steps, name)
  if (handlers[name] or is_native) and not opts.force then
    error(('Overriding existing %s %s'):format(name:find('!$') and 'directive' or 'predicate', name), 3)
  end
  handlers[name] = opts.all ~= false and handler
    or function(match, ...)
      local last_nodes = {}
      for id, nodes in pairs(match) do
        last_nodes[id] = nodes[#nodes]
      end
      return handler(last_nodes, ...)
    end
  if is_native then
    table.insert(M._overridden, name)
    M._forget()
  end
end

--- Defines a predicate, whose name ends in `?`.
---@param name string
---@param handler fun(match: table<integer, TSNode[]>, pattern: integer, source: integer|string, step: any[]): any
---@param opts? { force?: boolean, all?: boolean }
function M.add_predicate(name, handler, opts)
  add_handler(name, handler, opts)
end

--- Defines a directive, whose name ends in `!`.
---@param name string
---@param handler fun(match: table, pattern: integer, source: integer|string, directive: any[], metadata: table)
---@param opts? { force?: boolean, all?: boolean }
function M.add_directive(name, handler, opts)
  add_handler(name, handler, opts)
end

---@param are_directives boolean
---@return string[]
local function list_steps(are_directives)
  local names = {}
  for _, name in ipairs(vim.list_extend(vim.tbl_keys(handlers), native.native_steps)) do
    names[name] = vim.endswith(name, '!') == are_directives or nil
  end
  return vim.fn.sort(vim.tbl_keys(names))
end

--- The names of all predicates.
---@return string[]
function M.list_predicates()
  return list_steps(false)
end

--- The names of all directives.
---@return string[]
function M.list_directives()
  return list_steps(true)
end

--- Reads the comments at the top of a query.
---@param text string
---@param is_included? boolean Languages in parentheses are not inherited a second time.
---@return string[] inherited
---@return boolean extends
local function modelines(text, is_included)
  local inherited, extends = {}, false
  for line in vim.gsplit(text, '\n') do
    if not line:find('^;') then
      break
    end
    extends = extends or line:find('^;+%s*extends%s*$') ~= nil
    for bracket, lang in (line:match('^;+%s*inherits%s*:?%s*([%w_,()%s]+)$') or ''):gmatch('(%(?)([%w_]+)') do
      inherited[#inherited + 1] = not (is_included and bracket ~= '') and lang or nil
    end
  end
  return inherited, extends
end

--- The parts of a query in order: what it inherits, its base, and its extensions. A bundled part has no path.
---@param lang string
---@param name string
---@param is_included? boolean
---@param seen? table<string, true>
---@return { path?: string, text: string }[]
local function parts_of(lang, name, is_included, seen)
  seen = seen or {}
  seen[lang] = true
  local candidates, base, extensions, parts = {}, nil, {}, {}
  for _, path in ipairs(api.nvim_get_runtime_file(('queries/%s/%s.scm'):format(lang, name), true)) do
    local file = assert(io.open(path, 'rb'))
    candidates[#candidates + 1] = { path = path, text = file:read('*a') or '' }
    file:close()
  end
  local bundled = native.bundled_query(lang, name)
  candidates[#candidates + 1] = bundled and { text = bundled }
  for _, part in ipairs(candidates) do
    local inherited, extends = modelines(part.text, is_included)
    extends = extends or vim.list_contains(inherited, lang)
    for _, parent in ipairs((extends or not base) and inherited or {}) do
      vim.list_extend(parts, not seen[parent] and parts_of(parent, name, true, seen) or {})
    end
    extensions[#extensions + 1], base = extends and part or nil, base or not extends and part or nil
  end
  return vim.list_extend(vim.list_extend(parts, { base }), extensions)
end

--- The files from 'runtimepath' that make up a query. Bundled queries are part of the binary and have none.
---@param lang string
---@param name string
---@param is_included? boolean
---@return string[]
function M.get_files(lang, name, is_included)
  return vim
    .iter(parts_of(lang, name, is_included))
    :map(function(part)
      return part.path
    end)
    :totable()
end

--- The whole text of a query, if there is one.
---@param lang string
---@param name string
---@return string?
function M._source(lang, name)
  local own, parts = rawget(explicit[lang], name), {}
  local inherited, extends = modelines(own or ';extends')
  for _, parent in ipairs(vim.list_extend(inherited, { extends and lang or nil })) do
    vim.list_extend(parts, parts_of(parent, name, parent ~= lang))
  end
  parts[#parts + 1] = own and { text = own }
  local text = table.concat(
    vim.tbl_map(function(part)
      return part.text
    end, parts),
    '\n'
  )
  return text ~= '' and text or nil
end

--- Puts `text` in place of the files of a query.
---@param lang string
---@param name string
---@param text string
function M.set(lang, name, text)
  explicit[lang][name] = text
  M._forget()
end

--- A query of a language by its name, such as `highlights`.
---@param lang string
---@param name string
---@return vim.treesitter.Query?
function M.get(lang, name)
  if found_with ~= vim.o.runtimepath then
    found, found_with = {}, vim.o.runtimepath
  end
  local key = lang .. '/' .. name
  if found[key] == nil then
    local text = M._source(lang, name)
    found[key] = text and M.parse(lang, text) or false
  end
  return found[key] or nil
end

---@class vim.treesitter.Query
---@field lang string
---@field captures string[]
---@field info { captures: string[], patterns: table<integer, any[][]> }
---@field query TSQuery
---@field has_conceal_line? true
---@field has_combined_injections? true
local Query = {}
Query.__index = Query

--- Compiles a query. A mistake in it is raised as an error.
---@param lang string
---@param text string
---@return vim.treesitter.Query
function M.parse(lang, text)
  local key = lang .. '\n' .. text
  local query = parsed[key]
  if not query then
    assert(language.add(lang))
    local compiled = native.compile(lang, text, M._overridden)
    local info = compiled:inspect()
    query = setmetatable({ lang = lang, query = compiled, info = info, captures = info.captures }, Query)
    query.has_conceal_line, query.has_combined_injections =
      compiled:sets('conceal_lines') or nil, compiled:sets('injection.combined') or nil
    parsed[key] = query
  end
  return query
end

---@class TSQueryMatch
local Match = {}
Match.__index = Match

---@return table<integer, TSNode[]>
function Match:captures()
  return self.nodes
end

---@return integer id, integer pattern
function Match:info()
  return self.id, self.pattern
end

--- Whether a match passes the steps that run in Lua. They run once.
---@param source integer|string
---@return boolean
function Match:holds(source)
  if self.steps then
    self.fails, self.steps = not M._evaluate(self.steps, self.nodes, self.pattern, source, self.metadata), nil
  end
  return not self.fails
end

--- Iterates over the captures below `node` in the order of the text: id, node, metadata, match and tree.
---@param node TSNode
---@param source integer|string
---@param start? integer The first row.
---@param stop? integer The row after the last.
---@param opts? { max_start_depth?: integer, match_limit?: integer }
---@return fun(end_line: integer?): integer, TSNode, table, TSQueryMatch, TSTree
function Query:iter_captures(node, source, start, stop, opts)
  source = source == 0 and api.nvim_get_current_buf() or source
  local captures, index, tree =
    select(2, self.query:matches(node, source, start, stop, opts or {}, true)), 0, node:tree()
  return function(end_line)
    while index < #captures do
      index = index + 3
      local id, captured, match = captures[index - 2], captures[index - 1], setmetatable(captures[index], Match)
      if match:holds(source) then
        return id, captured, match.metadata, match, tree
      elseif end_line and captured:start() > end_line then
        return nil, captured
      end
    end
  end
end

--- Iterates over the matches below `node`: pattern, nodes by capture id, metadata and tree.
---@param node TSNode
---@param source integer|string
---@param start? integer The first row.
---@param stop? integer The row after the last.
---@param opts? { max_start_depth?: integer, match_limit?: integer, all?: boolean }
---@return fun(): integer, table<integer, TSNode[]>, table, TSTree
function Query:iter_matches(node, source, start, stop, opts)
  source, opts = source == 0 and api.nvim_get_current_buf() or source, opts or {}
  local matches, index, tree = self.query:matches(node, source, start, stop, opts, false), 0, node:tree()
  return function()
    while index < #matches do
      index = index + 1
      local match = setmetatable(matches[index], Match)
      if match:holds(source) then
        for id, nodes in pairs(opts.all == false and match.nodes or {}) do
          match.nodes[id] = nodes[#nodes]
        end
        return match.pattern, match.nodes, match.metadata, tree
      end
    end
  end
end

--- Opens a window in which a query is tried on the current buffer as it is typed.
---@param lang? string
function M.edit(lang)
  require('vim.treesitter._inspect').edit_query(lang)
end

--- Reports the mistakes of the query in a buffer as diagnostics.
---@param bufnr integer
---@param opts? { langs?: string|string[], clear?: boolean }
function M.lint(bufnr, opts)
  require('vim.treesitter._inspect').lint(bufnr, opts or {})
end

--- An 'omnifunc' for queries.
---@param findstart 0|1
---@param base string
---@return integer|string[]
function M.omnifunc(findstart, base)
  return require('vim.treesitter._inspect').complete(findstart, base)
end

return M
