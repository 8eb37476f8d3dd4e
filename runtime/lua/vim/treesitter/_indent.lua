-- The indent of a line, from the `indents` query. It builds on the indents of the lines above.

local native = require('nerve.treesitter')

--- While code is being typed its tree has errors, and these words stand in for the query.
local OPENERS =
  { '[%[{(:]$', '%f[%w]then$', '%f[%w]do$', '^%s*else$', '^%s*repeat$', '%f[%w]function%f[%W][^()]*%b()$' }
--- Python's words that go on with a statement of some lines above.
local CLAUSES = { '^else%s*:', '^elif%f[%W]', '^except%f[%W]', '^finally%s*:' }
local CLOSERS = { '^[%]})]', '^end%f[%W]', '^until%f[%W]', '^else%f[%W]', '^elseif%f[%W]', '^fi$', '^done$', '^esac$' }

---@param text string
---@param patterns string[]
---@return boolean
local function matches_any(text, patterns)
  return vim.iter(patterns):any(function(pattern)
    return text:find(pattern) ~= nil
  end)
end

--- The head of a statement whose body may follow without braces.
local HEADS = { '^[}%s]*else$', '^[}%sels]*if%s*%b()$', '^%s*for%s*%b()$', '^%s*while%s*%b()$' }

--- Whether the line after `text`, which has no comment, goes one level deeper.
---@param text string
---@return boolean
local function opens(text)
  local unpaired = text:gsub('\\.', ''):gsub('"[^"]*"', ''):gsub("'.'", ''):gsub('%b()', ''):gsub('%b[]', '')
  return matches_any(text, OPENERS) or matches_any(text, HEADS) or unpaired:find('[(%[]') ~= nil
end

--- The column after the last bracket of `text` that is still open, if more follows it.
---@param text string
---@return integer?
local function column_after_bracket(text)
  local function blank(part)
    return ('x'):rep(#part)
  end
  local rest = text:gsub('\\.', blank):gsub('"[^"]*"', blank):gsub("'[^']*'", blank)
  local bracket = rest:gsub('%b()', blank):gsub('%b[]', blank):gsub('%b{}', blank):match('^.*()[%[({]')
  return bracket and bracket < #text and vim.fn.strdisplaywidth(text:sub(1, bracket)) or nil
end

--- Corrects the guess `indent` by how a line starts.
---@param text string
---@param present integer The indent that the line has.
---@param above integer The nearest line above that is not blank.
---@param indent integer
---@return integer
local function corrected(text, present, above, indent)
  local previous, width, label =
    vim.trim(vim.fn.getline(above)), vim.fn.shiftwidth(), { '^case%f[%W]', '^default%s*:' }
  if vim.bo.filetype == 'python' and matches_any(text, CLAUSES) then
    local head = above
    while head > 1 and not (vim.fn.getline(head):find('%S') and vim.fn.indent(head) < vim.fn.indent(above)) do
      head = head - 1
    end
    -- The user may have moved it out to an earlier statement.
    return math.min(vim.fn.indent(head), present)
  elseif matches_any(text, CLOSERS) or text:find('^{') and matches_any(previous, HEADS) then
    return math.max(indent - width, 0)
  elseif text:find('^%.%f[^.]') then
    return vim.fn.indent(above) + (previous:find('^[.})]') and 0 or width)
  elseif not matches_any(text, label) then
    return indent
  end
  -- A label lines up with the one before it. In Go, the first lines up with its `switch`.
  for lnum = above, math.max(above - 200, 1), -1 do
    if vim.fn.getline(lnum):find('%S') and vim.fn.indent(lnum) < indent then
      local is_level = vim.bo.filetype == 'go' or matches_any(vim.trim(vim.fn.getline(lnum)), label)
      return is_level and vim.fn.indent(lnum) or indent
    end
  end
  return indent
end

---@class vim.treesitter.Indenter
---@field root TSNode
---@field roles table<string, table<string, true>> By node id, the names of its captures after `indent.`.
---@field width integer
local Indenter = {}
Indenter.__index = Indenter

---@param node TSNode
---@param role string
---@return boolean
function Indenter:is(node, role)
  local id = node:id()
  if not self.roles[id] then
    self.roles[id] = {}
    -- A pattern may begin at the parent, as in `(if_statement consequence: (_) @indent.self)`.
    local row = node:start()
    for capture, found in self.query:iter_captures(node:parent() or node, 0, row, row + 1, { max_start_depth = 1 }) do
      if found:equal(node) then
        self.roles[id][self.query.captures[capture]:sub(#'indent.' + 1)] = true
      end
    end
  end
  return self.roles[id][role] == true
end

---@param row integer
---@return TSNode, integer column
function Indenter:first_token(row)
  local column = #vim.fn.getline(row + 1):match('^%s*')
  return self.root:descendant_for_range(row, column, row, column + 1), column
end

--- The indent of the statement in which `node` opens, whose head may take several lines.
---@param node TSNode
---@return integer
function Indenter:base(node)
  local row = node:start()
  local outer = self:first_token(row)
  while outer and outer:end_() <= row and outer ~= node and not vim.treesitter.is_ancestor(outer, node) do
    if outer:start() < row and self:is(outer, 'begin') then
      return self:base(outer)
    end
    outer = outer:parent()
  end
  return vim.fn.indent(row + 1)
end

--- The indent of a line that follows `row`, judged by the last token there.
---@param row integer
---@param is_adjacent boolean Whether no blank line is between them.
---@return integer
function Indenter:after(row, is_adjacent)
  local text = vim.fn.getline(row + 1):gsub('%s+$', '')
  local token = self.root:descendant_for_range(row, #text - 1, row, #text)
  local comment = token:type():find('comment') and token
    or token:parent() and token:parent():type():find('comment') and token:parent()
  if comment then
    local start_row, column = comment:start()
    text = start_row == row and text:sub(1, column):gsub('%s+$', '') or ''
    if text == '' then
      return -1
    end
    token = self.root:descendant_for_range(row, #text - 1, row, #text)
  end
  if opens(text) then
    return vim.list_contains(self.query.captures, 'indent.align') and column_after_bracket(text)
      or self:base(token) + self.width
  end
  local node, token_end = token, select(3, token:end_())
  while node and node:type() ~= 'ERROR' do
    local start_row, column = node:start()
    if select(3, node:end_()) > token_end and self:is(node, 'begin') then
      return self:is(node, 'align') and self:column_inside(node) or self:base(node) + self.width
    elseif select(3, node:end_()) > token_end and self:is(node, 'auto') then
      return -1
    elseif
      column == select(2, self:first_token(start_row))
      and node:named()
      and node ~= token
      and not self:is(node, 'self')
    then
      if not is_adjacent and select(3, node:parent() and node:parent():end_()) == token_end then
        return -1
      end
      local is_header = self:is(node, 'begin') and start_row == row and node:has_error()
      local change = self:is(node, 'dedent') and -1 or is_header and 1 or 0
      return math.max(vim.fn.indent(start_row + 1) + change * self.width, 0)
    end
    node = node:parent()
  end
  return is_adjacent and vim.fn.indent(row + 1) or -1
end

--- Whether the later lines of `node` continue a statement or expression.
---@param node TSNode
---@return boolean
function Indenter:goes_on(node)
  local row, column = node:start()
  if self:is(node, 'chain') then
    local parent = node:parent()
    local is_in_brackets = self:is(parent, 'align') and self:column_inside(parent)
    return column > select(2, self:first_token(row)) and not is_in_brackets and not self:is(parent, 'chain')
  end
  return self:is(node, 'continue')
end

--- The column of what follows the opening bracket of `node` in the same line.
---@param node TSNode
---@return integer?
function Indenter:column_inside(node)
  local first = node:child(1)
  local row, column = (first or node):start()
  if first and row == node:start() and not first:extra() then
    return vim.fn.strdisplaywidth(vim.fn.getline(row + 1):sub(1, column))
  end
end

--- The indent of a line that has text, or nil if its part of the tree is broken.
---@param row integer
---@return integer?
function Indenter:of(row)
  local node, closes = self:first_token(row), false
  while node and node:type() ~= 'ERROR' do
    if node:start() == row then
      closes = closes or self:is(node, 'end') or self:is(node, 'branch')
      if self:is(node, 'self') and node:parent():start() < row then
        return self:base(node:parent()) + self.width
      end
    elseif self:is(node, 'auto') then
      return -1
    elseif not closes and self:is(node, 'align') and self:column_inside(node) then
      return self:column_inside(node)
    elseif self:is(node, 'begin') then
      return self:base(node) + (closes and 0 or self.width)
    elseif not closes and vim.fn.getline(row + 1):find('^%s*[^%s{]') and self:goes_on(node) then
      return self:base(node) + self.width
    end
    node = node:parent()
  end
  return not node and 0 or nil
end

---@param lnum integer
---@return integer indent -1 keeps the present one.
return function(lnum)
  local parser = vim.treesitter.get_parser(0, nil, { error = false })
  local query = parser and vim.treesitter.query.get(parser:lang(), 'indents')
  local above, width = vim.fn.prevnonblank(lnum - 1), vim.fn.shiftwidth()
  if not query or above == 0 then
    return query and 0 or -1
  end
  local text = vim.trim(vim.fn.getline(lnum))
  local tree, is_fresh = native.root(parser:source(), parser:lang(), 'briefly')
  local indenter = is_fresh
    and setmetatable({ root = tree:root(), query = query, roles = {}, width = width }, Indenter)
  local indent = indenter and text ~= '' and indenter:of(lnum - 1)
  if indent then
    return indent
  end
  indent = indenter and indenter:after(above - 1, above == lnum - 1)
    or vim.fn.indent(above) + (opens(vim.trim(vim.fn.getline(above))) and width or 0)
  return indent >= 0 and corrected(text, vim.fn.indent(lnum), above, indent) or indent
end
