-- `vim.lpeg`: parsing expression grammars with LPeg's interface. This file builds the trees; `match.lua` runs them.
local engine = require('vim.lpeg.match')

local M = { version = 'LPeg 1.1.0' }

--- A pattern is a userdata, since only those have a `#` operator. Its environment is its tree.
---@class vim.lpeg.Pattern
local prototype = newproxy(true)
local Pattern = getmetatable(prototype)
Pattern.__index = M

---@param node vim.lpeg.Node
---@return vim.lpeg.Pattern
local function wrap(node)
  return debug.setfenv(newproxy(prototype), node)
end

---@param value any
---@return 'pattern'?
function M.type(value)
  return getmetatable(value) == Pattern and 'pattern' or nil
end

local tree

---@param rules table
---@return vim.lpeg.Node
local function grammar(rules)
  local node = { kind = 'grammar', start = type(rules[1]) == 'string' and rules[1] or 1, rules = {} }
  for name, rule in pairs(rules) do
    if name ~= 1 or node.start == 1 then
      node.rules[name] = tree(rule)
    end
  end
  if not node.rules[node.start] then
    error('grammar has no initial rule', 0)
  end
  engine.check(node)
  return node
end

--- The tree of anything that `P` accepts.
---@param value any
---@return vim.lpeg.Node
function tree(value)
  local kind = type(value)
  if M.type(value) then
    return debug.getfenv(value)
  elseif kind == 'string' or value == true then
    return { kind = 'text', text = value == true and '' or value }
  elseif value == false then
    return { kind = 'set', set = {} }
  elseif kind == 'number' then
    local any = { kind = 'any', count = math.abs(value) }
    return value < 0 and { kind = 'unless', any } or any
  elseif kind == 'table' then
    return grammar(value)
  elseif kind == 'function' then
    return { kind = 'dynamic', value = value, tree(true) }
  end
  error('lpeg-pattern expected, got ' .. kind, 3)
end

---@param value vim.lpeg.Pattern|string|integer|boolean|table|function
---@return vim.lpeg.Pattern
function M.P(value)
  return M.type(value) and value or wrap(tree(value))
end

--- Any one of the bytes of `members`.
---@param members string
---@return vim.lpeg.Pattern
function M.S(members)
  local set = {}
  for index = 1, #members do
    set[members:byte(index)] = true
  end
  return wrap({ kind = 'set', set = set })
end

--- A byte in one of the ranges, each given as its two ends.
---@param ... string
---@return vim.lpeg.Pattern
function M.R(...)
  local set = {}
  for _, range in ipairs({ ... }) do
    assert(#range == 2, 'range must have two characters')
    for byte = range:byte(1), range:byte(2) do
      set[byte] = true
    end
  end
  return wrap({ kind = 'set', set = set })
end

---@param first integer
---@param last integer
---@return vim.lpeg.Pattern
function M.utfR(first, last)
  return wrap({ kind = 'codepoint', first = first, last = last })
end

--- The rule `name` of the enclosing grammar.
---@param name any
---@return vim.lpeg.Pattern
function M.V(name)
  assert(name ~= nil, 'non-nil value expected')
  return wrap({ kind = 'rule', name = name })
end

--- Looks behind for a pattern of fixed length.
---@param pattern any
---@return vim.lpeg.Pattern
function M.B(pattern)
  local inner = tree(pattern)
  return wrap({ kind = 'behind', count = assert(engine.length(inner), 'pattern may not have fixed length'), inner })
end

---@param into? table
---@return table<string, vim.lpeg.Pattern>
function M.locale(into)
  into = into or {}
  local classes = 'alnum%w alpha%a cntrl%c digit%d graph%g lower%l print[%g\1] punct%p space%s upper%u xdigit%x'
  for name, class in classes:gmatch('(%l+)(%S+)') do
    local set = {}
    for byte = 0, 127 do
      set[byte] = string.char(byte):find((class:gsub('\1', ' '))) and true
    end
    into[name] = wrap({ kind = 'set', set = set })
  end
  return into
end

---@param capture string
---@param pattern any
---@param value any
---@return vim.lpeg.Pattern
local function capturing(capture, pattern, value)
  return wrap({ kind = 'capture', capture = capture, value = value, tree(pattern) })
end

for name, capture in pairs({ C = 'simple', Ct = 'table', Cs = 'substitution', Cg = 'group', Cf = 'fold' }) do
  M[name] = function(pattern, value)
    return capturing(capture, pattern, value)
  end
end

for name, capture in pairs({ Cp = 'position', Carg = 'argument', Cb = 'back' }) do
  M[name] = function(value)
    return capturing(capture, true, value)
  end
end

---@param ... any
---@return vim.lpeg.Pattern
function M.Cc(...)
  return capturing('constant', true, { n = select('#', ...), ... })
end

--- Calls `decide` while matching, with the subject, the position and the captures of `pattern`.
---@param pattern any
---@param decide function
---@return vim.lpeg.Pattern
function M.Cmt(pattern, decide)
  return wrap({ kind = 'dynamic', value = decide, tree(pattern) })
end

---@param pattern any
---@param subject string
---@param start? integer
---@param ... any Values for `Carg`.
---@return any ... The captures, or else the position after the match; nil if there is none.
function M.match(pattern, subject, start, ...)
  subject = type(subject) == 'number' and tostring(subject) or subject
  vim.validate('subject', subject, 'string')
  start = start or 1
  start = math.max(1, math.min(start < 0 and #subject + start + 1 or start, #subject + 1))
  return engine.run(tree(pattern), subject, start, { n = select('#', ...), ... })
end

--- Matching is bounded by Lua's own stack, so there is no other limit to raise.
---@param _limit integer
function M.setmaxstack(_limit) end

--- The bytes of a node that matches exactly one byte and captures nothing.
---@param node vim.lpeg.Node
---@return table<integer, true>?
local function as_set(node)
  return node.set or node.text and #node.text == 1 and { [node.text:byte()] = true } or nil
end

function Pattern.__mul(left, right)
  return wrap({ kind = 'sequence', tree(left), tree(right) })
end

function Pattern.__add(left, right)
  left, right = tree(left), tree(right)
  if as_set(left) and as_set(right) then
    return wrap({ kind = 'set', set = vim.tbl_extend('force', as_set(left), as_set(right)) })
  end
  return wrap({ kind = 'choice', left, right })
end

function Pattern.__sub(left, right)
  return wrap({ kind = 'sequence', { kind = 'unless', tree(right) }, tree(left) })
end

function Pattern.__unm(pattern)
  return wrap({ kind = 'unless', tree(pattern) })
end

function Pattern.__len(pattern)
  return wrap({ kind = 'ahead', tree(pattern) })
end

function Pattern.__pow(pattern, count)
  local inner = tree(pattern)
  if count >= 0 and engine.nullable(inner, {}) then
    error('loop body may accept empty string', 2)
  end
  return wrap({ kind = 'loop', least = math.max(count, 0), most = count < 0 and -count or math.huge, inner })
end

function Pattern.__div(pattern, value)
  local capture = ({ string = 'format', number = 'select', table = 'query', ['function'] = 'call' })[type(value)]
  return capturing(capture or error('invalid replacement value', 2), pattern, value)
end

function Pattern.__mod(pattern, step)
  return capturing('accumulator', pattern, step)
end

return M
