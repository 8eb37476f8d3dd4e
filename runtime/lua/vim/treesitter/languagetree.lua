-- The trees of one language in a text, with a child for each injected language.
--
-- The root tree of a buffer is native and shared with the highlighter. Injected trees are parsed when asked for.

local api = vim.api
local language = require('vim.treesitter.language')
local native = require('nerve.treesitter')
local query = require('vim.treesitter.query')

--- An injection may inject its own language, so nesting needs a limit.
local MAX_DEPTH = 8

---@class vim.treesitter.LanguageTree
---@field private _source integer|string
---@field private _lang string
---@field private _trees table<integer, TSTree>
---@field private _regions? integer[][][] Absent when the language covers the whole text.
---@field private _children table<string, vim.treesitter.LanguageTree>
---@field private _tick? integer The version of the text that `_trees` were parsed from.
---@field private _searched? true|integer[] Where injections have been looked for in that version.
local LanguageTree = {}
LanguageTree.__index = LanguageTree

--- Makes a parser. Scripts use `vim.treesitter.get_parser()`.
---@param source integer|string
---@param lang string
---@param opts? { injections?: table<string, string> }
---@return vim.treesitter.LanguageTree
function LanguageTree.new(source, lang, opts)
  assert(language.add(lang))
  return setmetatable({
    _source = source == 0 and api.nvim_get_current_buf() or source,
    _lang = lang,
    _opts = opts or {},
    _trees = {},
    _children = {},
    _callbacks = {},
    _waiting = {},
    _depth = 0,
  }, LanguageTree)
end

--- The name of the language.
---@return string
function LanguageTree:lang()
  return self._lang
end

--- The buffer or string that is parsed.
---@return integer|string
function LanguageTree:source()
  return self._source
end

--- The language that this one is injected into.
---@return vim.treesitter.LanguageTree?
function LanguageTree:parent()
  return self._parent
end

---@return boolean
function LanguageTree:_is_shared()
  return type(self._source) == 'number' and not self._regions
end

---@return integer
function LanguageTree:_version()
  return type(self._source) == 'number' and native.text_version(self._source) or 0
end

---@param event string
function LanguageTree:_emit(event, ...)
  for _, entry in ipairs(self._callbacks) do
    if entry.callbacks[event] then
      entry.callbacks[event](...)
    end
  end
end

--- Takes over the native root tree, which a parse elsewhere may have replaced.
---@param effort? 'start'|'finish'
function LanguageTree:_adopt(effort)
  local before = effort and native.root(self._source, self._lang, nil, self._trees[1]) or self._trees[1]
  local tree, is_fresh, generation = native.root(self._source, self._lang, effort, self._trees[1])
  local is_new = tree and generation ~= self._generation
  self._trees[1], self._generation, self._tick = tree, generation, is_fresh and self:_version() or nil
  if is_new then
    self._searched = nil
    if self._callbacks[1] then
      self:_emit(
        'on_changedtree',
        before and before ~= tree and before:changed_ranges(tree) or { { tree:root():range(true) } },
        tree
      )
    end
  end
end

function LanguageTree:_on_parsed()
  if self:_is_shared() and (self._callbacks[1] or self._waiting[1]) then
    self:_adopt(self._waiting[1] and 'start' or nil)
    while self._tick and self._waiting[1] do
      table.remove(self._waiting, 1)()
    end
  end
end

--- Plugins count on a highlighter keeping the injections on the screen parsed.
---@param range? integer[] By default the lines that the buffer's window shows.
function LanguageTree:_follow_highlighter(range)
  local highlighter = not self._parent and vim.treesitter.highlighter.active[self._source]
  local window = highlighter and highlighter.tree == self and not self._is_parsing and vim.fn.bufwinid(self._source)
  if window and (range or window ~= -1) then
    self:parse(range or { vim.fn.line('w0', window) - 1, vim.fn.line('w$', window) })
  end
end

--- The trees as they are now, without parsing.
---@return table<integer, TSTree>
function LanguageTree:trees()
  if self:_is_shared() then
    self:_adopt()
  end
  return self._trees
end

--- The injected languages by name.
---@return table<string, vim.treesitter.LanguageTree>
function LanguageTree:children()
  self:_follow_highlighter()
  return self._children
end

--- The ranges that each tree covers.
---@return integer[][][]
function LanguageTree:included_regions()
  return self._regions or { {} }
end

--- Restricts the language to regions, each a list of ranges or nodes that is parsed as one tree.
---@param regions (integer[]|TSNode)[][]
function LanguageTree:set_included_regions(regions)
  local known = {}
  for index, region in ipairs(self._tick == self:_version() and self._regions or {}) do
    known[region[1] and region[1][3] or 0] = index
  end
  local old_regions, old_trees = self._regions, self._trees
  self._regions, self._trees, self._searched = {}, {}, nil
  for index, region in ipairs(regions) do
    self._regions[index] = vim.tbl_map(function(range)
      return vim.treesitter.get_range(range, self._source, type(range) == 'table' and { range = range } or nil)
    end, region)
    local old = region[1] and known[self._regions[index][1][3]]
    self._trees[index] = old and vim.deep_equal(old_regions[old], self._regions[index]) and old_trees[old] or nil
  end
end

---@param range true|integer[]
---@return boolean
function LanguageTree:_has_searched(range)
  local searched = self._searched
  return searched == true or searched ~= nil and range ~= true and vim.treesitter.node_contains(searched, range)
end

--- Whether the trees are those of the present text.
---@param exclude_children? boolean
---@param range? integer[]
---@return boolean
function LanguageTree:is_valid(exclude_children, range)
  if #self:trees() < #self:included_regions() or self._tick ~= self:_version() then
    return false
  end
  return exclude_children or self:_has_searched(range or true) or self:_injection_query() == nil
end

--- Makes the next parse start from nothing.
---@param reload? boolean Whether to drop the trees too.
function LanguageTree:invalidate(reload)
  self._tick, self._searched = nil, nil
  if self:_is_shared() then
    native.forget_root(self._source, self._lang)
  end
  self._trees = reload and {} or self._trees
  for _, child in pairs(self._children) do
    child:invalidate(reload)
  end
end

---@return vim.treesitter.Query?
function LanguageTree:_injection_query()
  local own = (self._opts.injections or {})[self._lang]
  local found = own and query.parse(self._lang, own) or not own and query.get(self._lang, 'injections')
  return found and #found.captures > 0 and self._depth < MAX_DEPTH and found or nil
end

--- Adds an injected language, in place of one of the same name.
---@param lang string
---@return vim.treesitter.LanguageTree
function LanguageTree:add_child(lang)
  self:remove_child(lang)
  local child = LanguageTree.new(self._source, lang, self._opts)
  child._parent, child._depth, child._regions = self, self._depth + 1, {}
  child._callbacks = vim.tbl_filter(function(entry)
    return entry.recursive
  end, self._callbacks)
  self._children[lang] = child
  self:_emit('on_child_added', child)
  return child
end

--- Removes an injected language.
---@param lang string
function LanguageTree:remove_child(lang)
  local child = self._children[lang]
  if child then
    self._children[lang] = nil
    child:destroy()
    self:_emit('on_child_removed', child)
  end
end

--- Drops the trees, with those of the injected languages.
function LanguageTree:destroy()
  for _, child in pairs(self._children) do
    child:destroy()
  end
  self._trees = {}
end

---@param range true|integer[]
function LanguageTree:_inject(range)
  local injections, regions, resolved = self:_injection_query(), {}, {}
  local top, _, bottom = vim.treesitter.get_node_range(range == true and { 0, 2 ^ 31 } or range)
  for _, tree in ipairs(injections and self._trees or {}) do
    for _, found in ipairs(injections.query:injections(tree, self._source, top, bottom + 1)) do
      local name = found.name or found.kind == 'parent' and self._parent and self._parent._lang or self._lang
      resolved[name] = resolved[name] or language._for_injection(name, found.kind == 'file') or ''
      if resolved[name] ~= '' then
        regions[resolved[name]] = vim.list_extend(regions[resolved[name]] or {}, { found.ranges })
      end
    end
  end
  for _, lang in ipairs(vim.tbl_keys(self._children)) do
    if not regions[lang] then
      self:remove_child(lang)
    end
  end
  for lang, list in pairs(regions) do
    (self._children[lang] or self:add_child(lang)):set_included_regions(list)
  end
  self._searched = range == true or { top, 0, bottom + 1, 0 }
end

function LanguageTree:_parse_own()
  if self:_is_shared() then
    return self:_adopt('finish')
  elseif self._tick ~= self:_version() then
    self._trees, self._searched, self._tick = {}, nil, self:_version()
  end
  for index, region in ipairs(self:included_regions()) do
    if not self._trees[index] then
      self._trees[index] = native.parse(self._lang, self._source, region)
      self:_emit('on_changedtree', self._trees[index]:included_ranges(true), self._trees[index])
    end
  end
end

--- Parses the text, and the injections that reach into `range`, or all of them if it is true.
---
--- With `on_parse` a long parse runs on another thread. The trees are returned only if they are ready at once.
---@param range? boolean|integer[]
---@param on_parse? fun(err: string?, trees: table<integer, TSTree>?)
---@return table<integer, TSTree>?
function LanguageTree:parse(range, on_parse)
  if on_parse and self:_is_shared() and not vim.g._ts_force_sync_parsing then
    self:_adopt('start')
    if not self._tick then
      return table.insert(self._waiting, function()
        self:parse(range, on_parse)
      end)
    end
  end
  self._is_parsing = true
  local ok, failure = pcall(function()
    self:_parse_own()
    if range and not self:_has_searched(range) then
      self:_inject(range)
    end
    for _, child in pairs(range and self._children or {}) do
      child:parse(range)
    end
  end)
  self._is_parsing = false
  if not ok then
    error(failure, 0)
  elseif on_parse then
    on_parse(nil, self._trees)
  end
  return self._trees
end

--- Visits the trees of this language and of all below it.
---@param visit fun(tree: TSTree, language_tree: vim.treesitter.LanguageTree)
function LanguageTree:for_each_tree(visit)
  local children = self:children()
  for _, tree in ipairs(self:trees()) do
    visit(tree, self)
  end
  for _, child in vim.spairs(children) do
    child:for_each_tree(visit)
  end
end

--- The callbacks are `on_bytes`, `on_changedtree`, `on_child_added`, `on_child_removed` and `on_detach`.
---@param callbacks table<string, function>
---@param recursive? boolean Whether children get them too.
function LanguageTree:register_cbs(callbacks, recursive)
  if not callbacks then
    return
  end
  self:trees()
  table.insert(self._callbacks, { callbacks = callbacks, recursive = recursive })
  if callbacks.on_bytes and type(self._source) == 'number' and not self._parent then
    api.nvim_buf_attach(self._source, false, {
      on_bytes = function(_, ...)
        callbacks.on_bytes(...)
      end,
    })
  end
  for _, child in pairs(recursive and self._children or {}) do
    child:register_cbs(callbacks, true)
  end
end

--- The tree of this language that holds `range`.
---@param range integer[]
---@return TSTree?
function LanguageTree:_own_tree_for(range)
  for _, tree in ipairs(self:trees()) do
    local parts = tree:included_ranges()
    local first, last = parts[1], parts[#parts]
    if vim.treesitter.node_contains({ first[1], first[2], last[3], last[4] }, range) then
      return tree
    end
  end
end

--- Whether one of the trees holds `range`.
---@param range integer[]
---@return boolean
function LanguageTree:contains(range)
  return self:_own_tree_for(range) ~= nil
end

--- The innermost language that holds `range`.
---@param range integer[]
---@return vim.treesitter.LanguageTree
function LanguageTree:language_for_range(range)
  self:_follow_highlighter(range)
  for _, child in vim.spairs(self._children) do
    if child:contains(range) then
      return child:language_for_range(range)
    end
  end
  return self
end

--- The tree that holds `range`.
---@param range integer[]
---@param opts? { ignore_injections?: boolean } True by default.
---@return TSTree?
function LanguageTree:tree_for_range(range, opts)
  if opts and opts.ignore_injections == false then
    return self:language_for_range(range):_own_tree_for(range)
  elseif vim.treesitter.highlighter.active[self._source] and not self._parent then
    self:parse()
  end
  return self:_own_tree_for(range)
end

--- The smallest node that holds `range`.
---@param range integer[]
---@param opts? { ignore_injections?: boolean }
---@return TSNode?
function LanguageTree:node_for_range(range, opts)
  local tree = self:tree_for_range(range, opts)
  return tree and tree:root():descendant_for_range(unpack(range))
end

--- The smallest named node that holds `range`.
---@param range integer[]
---@param opts? { ignore_injections?: boolean }
---@return TSNode?
function LanguageTree:named_node_for_range(range, opts)
  local tree = self:tree_for_range(range, opts)
  return tree and tree:root():named_descendant_for_range(unpack(range))
end

return LanguageTree
