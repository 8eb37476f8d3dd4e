-- `vim.re`: LPeg patterns written as text, read by recursive descent.
local lpeg = vim.lpeg
local P = lpeg.P

local M = {}

---@type table<string, vim.lpeg.Pattern>
local classes

---@type table<string, vim.lpeg.Pattern>
local cache

function M.updatelocale()
  classes, cache = lpeg.locale({ nl = P('\n') }), setmetatable({}, { __mode = 'v' })
  for pair in ('a=alpha c=cntrl d=digit g=graph l=lower p=punct s=space u=upper w=alnum x=xdigit'):gmatch('%S+') do
    local letter, class = pair:sub(1, 1), classes[pair:sub(3)]
    classes[letter], classes[letter:upper()] = class, 1 - class
  end
end

M.updatelocale()

local NAME = '([%a_][%w_]*)'

---@class vim.re.Parser
---@field text string
---@field at integer
---@field definitions table
local Parser = {}
Parser.__index = Parser

--- Consumes a Lua pattern, after any blanks and comments, and gives its first capture or true.
---@param pattern string
---@return string|true|nil
function Parser:take(pattern)
  repeat
    self.at = self.text:match('^%s*()', self.at)
    local after = self.text:match('^%-%-[^\n]*()', self.at)
    self.at = after or self.at
  until not after
  local _, last, capture = self.text:find('^' .. pattern, self.at)
  self.at = last and last + 1 or self.at
  return last and (capture or true)
end

---@param found any
---@return any
function Parser:require(found)
  return found or error(("pattern error near '%s'"):format(self.text:sub(self.at, self.at + 20)), 0)
end

---@param name string
---@param fallback? table
---@return any
function Parser:defined(name, fallback)
  return self.definitions[self:require(name)] or fallback and fallback[name] or error('undefined name: ' .. name, 0)
end

---@return string?
function Parser:literal()
  return self:take('"([^"]*)"') or self:take("'([^']*)'")
end

--- The rest of a `[…]` class.
---@return vim.lpeg.Pattern
function Parser:class()
  local negated = self.text:sub(self.at, self.at) == '^'
  local class, at = P(false), self.at + (negated and 1 or 0)
  repeat
    local name, range = self.text:match('^%%' .. NAME, at), self.text:match('^.%-[^]]', at)
    self:require(at <= #self.text)
    if name then
      class, at = class + self:defined(name, classes), at + #name + 1
    elseif range then
      class, at = class + lpeg.R(range:sub(1, 1) .. range:sub(3)), at + 3
    else
      class, at = class + self.text:sub(at, at), at + 1
    end
  until self.text:sub(at, at) == ']'
  self.at = at + 1
  return negated and 1 - class or class
end

---@param closing string
---@return vim.lpeg.Pattern
function Parser:enclosed(closing)
  local inner = self:expression()
  self:require(self:take(closing))
  return inner
end

---@return vim.lpeg.Pattern?
function Parser:primary()
  local literal = self:literal()
  if literal then
    return P(literal)
  elseif self:take('%(') then
    return self:enclosed('%)')
  elseif self:take('%[') then
    return self:class()
  elseif self:take('%%') then
    return P(self:defined(self:take(NAME), classes))
  elseif self:take('{:') then
    local name = self:take(NAME .. ':')
    return lpeg.Cg(self:enclosed(':}'), name)
  elseif self:take('=') then
    return lpeg.Cmt(lpeg.Cb(self:require(self:take(NAME))), function(subject, at, earlier)
      return subject:sub(at, at + #earlier - 1) == earlier and at + #earlier
    end)
  elseif self:take('{}') then
    return lpeg.Cp()
  elseif self:take('{~') then
    return lpeg.Cs(self:enclosed('~}'))
  elseif self:take('{|') then
    return lpeg.Ct(self:enclosed('|}'))
  elseif self:take('{') then
    return lpeg.C(self:enclosed('}'))
  elseif self:take('%.') then
    return P(1)
  end
  local name = not self.text:find('^' .. NAME .. '%s*<%-', self.at) and self:take(NAME) or self:take('<' .. NAME .. '>')
  return name and lpeg.V(name) or nil
end

---@param pattern vim.lpeg.Pattern
---@return vim.lpeg.Pattern?
function Parser:suffix(pattern)
  local symbol = self:take('([*+?])')
  local count = not symbol and self:take('%^([+-]?%d+)')
  if symbol then
    return pattern ^ (symbol == '*' and 0 or symbol == '+' and 1 or -1)
  elseif count and count:find('^%d') then
    local repeated = P(true)
    for _ = 1, tonumber(count) do
      repeated = repeated * pattern
    end
    return repeated
  elseif count then
    return pattern ^ tonumber(count)
  elseif self:take('%->') then
    if self:take('{}') then
      return lpeg.Ct(pattern)
    end
    return pattern / (self:literal() or tonumber(self:take('(%d+)') or '') or self:defined(self:take(NAME)))
  elseif self:take('=>') then
    return lpeg.Cmt(pattern, self:defined(self:take(NAME)))
  elseif self:take('>>') then
    return pattern % self:defined(self:take(NAME))
  elseif self:take('~>') then
    return lpeg.Cf(pattern, self:defined(self:take(NAME)))
  end
end

---@return vim.lpeg.Pattern?
function Parser:term()
  if self:take('&') then
    return #self:require(self:term())
  elseif self:take('!') then
    return -self:require(self:term())
  end
  local pattern = self:primary()
  while pattern do
    local longer = self:suffix(pattern)
    if not longer then
      return pattern
    end
    pattern = longer
  end
end

---@return vim.lpeg.Pattern
function Parser:alternatives()
  local sequence = P(true)
  for term in self.term, self do
    sequence = sequence * term
  end
  return self:take('/') and sequence + self:alternatives() or sequence
end

---@return vim.lpeg.Pattern
function Parser:expression()
  local name = self:take(NAME .. '%s*<%-')
  if not name then
    return self:alternatives()
  end
  local rules = { name }
  while name do
    assert(not rules[name], ("'%s' already defined as a rule"):format(name))
    rules[name] = self:alternatives()
    name = self:take(NAME .. '%s*<%-')
  end
  return P(rules)
end

---@param source string|vim.lpeg.Pattern
---@param definitions? table
---@return vim.lpeg.Pattern
function M.compile(source, definitions)
  if lpeg.type(source) then
    return source
  end
  local pattern = not definitions and cache[source]
  if not pattern then
    pattern = setmetatable({ text = source, at = 1, definitions = definitions or {} }, Parser):enclosed('$')
    cache[source] = not definitions and pattern or nil
  end
  return pattern
end

---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param start? integer
---@return any ...
function M.match(subject, pattern, start)
  return M.compile(pattern):match(subject, start)
end

--- The first and last byte of the first match.
---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param start? integer
---@return integer?
---@return integer?
function M.find(subject, pattern, start)
  pattern = M.compile(pattern) / 0
  local first, after = ((1 - pattern) ^ 0 * lpeg.Cp() * pattern * lpeg.Cp()):match(subject, start)
  if first then
    return first, after - 1
  end
  return nil
end

---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param replacement string|table|function
---@return string
function M.gsub(subject, pattern, replacement)
  return lpeg.Cs((M.compile(pattern) / replacement + 1) ^ 0):match(subject)
end

return M
