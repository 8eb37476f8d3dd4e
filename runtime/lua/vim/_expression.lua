-- `nvim_parse_expression()`: the syntax tree of a Vimscript expression, for tools that show one.
local M = {}

---@class vim._expression.Parser
---@field text string
---@field at integer The bytes consumed.
---@field highlight any[][]
local Parser = {}
Parser.__index = Parser

--- Consumes a token, with the blanks before it, and gives a node for it and the pattern's captures.
---@param pattern string
---@param kind string
---@param group? string The highlight group, if it is not named after the kind.
---@return table?
---@return string ...
function Parser:take(pattern, kind, group)
  local first = self.text:match('^%s*()', self.at + 1)
  local found = { self.text:find('^' .. pattern, first) }
  if not found[1] then
    return nil
  end
  local node = { type = kind, start = { 0, self.at }, len = found[2] - self.at }
  self.highlight[#self.highlight + 1] = { 0, first - 1, found[2], 'Nvim' .. (group or kind) }
  self.at = found[2]
  return node, unpack(found, 3)
end

---@param message string
function Parser:fail(message)
  error({ message = 'E15: ' .. message .. ': %.*s', arg = self.text:sub(self.at + 1) })
end

--- Reads the inside of brackets into `node`.
---@param node table
---@param closing string
---@param group string
---@return table
function Parser:close(node, closing, group)
  if not self:take(closing, '', group) then
    node.children = vim.list_extend(node.children or {}, { self:binary(1) })
    local _ = self:take(closing, '', group) or self:fail('Missing closing bracket')
  end
  return node
end

--- Splits the highlight of the last token into parts of these lengths and groups.
---@param ... integer|string
function Parser:subdivide(...)
  local at, parts = table.remove(self.highlight)[2], { ... }
  for index = 1, #parts, 2 do
    if parts[index] > 0 then
      self.highlight[#self.highlight + 1] = { 0, at, at + parts[index], 'Nvim' .. parts[index + 1] }
    end
    at = at + parts[index]
  end
end

---@return table?
function Parser:string()
  local rest = self.text:sub(self.at + 1):match('^%s*(.*)')
  local body = rest:gsub("()''", function(at)
    return at > 1 and '__' or nil
  end):match("^'[^']*'") or rest:gsub('\\.', '__'):match('^"[^"]*"')
  if not body then
    return nil
  end
  local quote = body:sub(1, 1) == "'" and 'Single' or 'Double'
  local node = self:take(('.'):rep(#body), quote .. 'QuotedString')
  self:subdivide(1, quote .. 'Quote', #body - 2, quote .. 'QuotedBody', 1, quote .. 'Quote')
  node.svalue = vim.api.nvim_eval(rest:sub(1, #body))
  return node
end

---@return table?
function Parser:name()
  local node, scope, name = self:take('([gbwtslav]):([%w_#]*)', 'PlainIdentifier')
  if node then
    self:subdivide(1, 'IdentifierScope', 1, 'IdentifierScopeDelimiter', #name, 'IdentifierName')
    return vim.tbl_extend('force', node, { scope = scope:byte(), ident = name })
  end
  node, name = self:take('([%a_][%w_#]*)', 'PlainIdentifier', 'IdentifierName')
  if node then
    return vim.tbl_extend('force', node, { scope = 0, ident = name })
  end
  node, name = self:take('&([%w_:]+)', 'Option')
  if node then
    node.scope, node.ident = name:find(':') and name:byte() or 0, name:match('[^:]*$')
    local scoped = node.scope == 0 and 0 or 1
    self:subdivide(1, 'OptionSigil', scoped, 'OptionScope', scoped, 'OptionScopeDelimiter', #node.ident, 'OptionName')
    return node
  end
  node, name = self:take('%$([%w_]+)', 'Environment')
  if node then
    self:subdivide(1, 'EnvironmentSigil', #name, 'EnvironmentName')
    return vim.tbl_extend('force', node, { ident = name })
  end
  node, name = self:take('@(.?)', 'Register')
  return node and vim.tbl_extend('force', node, { name = name:byte() or -1 })
end

---@return table
function Parser:atom()
  local node, digits = self:take('(%d+%.%d+[eE][+-]?%d+)', 'Float')
  if not node then
    node, digits = self:take('(%d+%.%d+)', 'Float')
  end
  if not node then
    node, digits = self:take('(%d%w*)', 'Integer', 'Number')
  end
  if node then
    node[node.type == 'Float' and 'fvalue' or 'ivalue'] = vim.api.nvim_eval(digits)
    return node
  end
  local is_lambda = self.text:find('^%s*{[%w_,%s]*%->', self.at + 1)
  local brackets = {
    { '%(', '%)', 'Nested', 'NestingParenthesis' },
    { '%[', '%]', 'ListLiteral', 'List' },
    { '{', '}', is_lambda and 'Lambda' or 'DictLiteral', is_lambda and 'Lambda' or 'Dict' },
  }
  for _, pair in ipairs(brackets) do
    node = self:take(pair[1], pair[3], pair[4])
    if node and node.type == 'Lambda' then
      node.children = { not self.text:find('^%s*%->', self.at + 1) and self:binary(1) or nil }
      node.children[#node.children + 1] = self:close(self:take('%->', 'Arrow'), '}', 'Lambda')
      return node
    elseif node then
      return self:close(node, pair[2], pair[4])
    end
  end
  return self:string() or self:name() or self:fail('Expected value, got')
end

---@return table
function Parser:operand()
  local node = self:take('!', 'Not') or self:take('%-', 'UnaryMinus') or self:take('%+', 'UnaryPlus')
  if node then
    node.children = { self:operand() }
    return node
  end
  node = self:atom()
  while true do
    local upcoming = self.text:sub(self.at + 1)
    local outer
    if upcoming:find('^%(') then
      outer = self:take('%(', 'Call', 'CallingParenthesis')
      outer.children = { node }
      self:close(outer, '%)', 'CallingParenthesis')
    elseif upcoming:find('^%[') then
      outer = self:take('%[', 'Subscript', 'SubscriptBracket')
      outer.children = { node }
      self:close(outer, '%]', 'SubscriptBracket')
    elseif upcoming:find('^%.[%w_]') then
      outer = self:take('%.', 'ConcatOrSubscript')
      local key, name = self:take('([%w_]+)', 'PlainKey', 'IdentifierKey')
      outer.children, key.ident = { node, key }, name
    else
      return node
    end
    node = outer
  end
end

--- The operators from the loosest. Those of the first three levels group to the right.
local LEVELS = {
  { [','] = 'Comma' },
  { [':'] = 'Colon' },
  { ['%?'] = 'Ternary' },
  { ['||'] = 'Or' },
  { ['&&'] = 'And' },
  {
    ['([=!][=~])([#?]?)'] = 'Comparison',
    ['([<>]=?)([#?]?)'] = 'Comparison',
    ['(isn?o?t?)%f[%W]([#?]?)'] = 'Comparison',
  },
  { ['%+'] = 'BinaryPlus', ['%-%f[^>-]'] = 'BinaryMinus', ['%.%.?'] = 'Concat' },
  { ['%*'] = 'Multiplication', ['/'] = 'Division', ['%%'] = 'Mod' },
}
local COMPARISONS = { ['='] = 'Equal', ['~'] = 'Matches', s = 'Identical', t = 'Identical' }
local ORDERINGS = { ['>'] = 'Greater', ['<='] = 'Greater', ['>='] = 'GreaterOrEqual', ['<'] = 'GreaterOrEqual' }
local STRATEGIES = { [''] = 'UseOption', ['#'] = 'MatchCase', ['?'] = 'IgnoreCase' }

---@param level integer
---@return table?
function Parser:operator(level)
  for pattern, kind in pairs(LEVELS[level]) do
    local node, spelling, case = self:take(pattern, kind)
    if node and spelling then
      node.cmp_type, node.ccs_strategy = ORDERINGS[spelling] or COMPARISONS[spelling:sub(-1)], STRATEGIES[case]
      node.invert = spelling:find('^[!<]') ~= nil or spelling == 'isnot'
      self:subdivide(#spelling, 'Comparison', #case, 'ComparisonModifier')
    end
    if node then
      return node
    end
  end
end

---@param level integer
---@return table
function Parser:binary(level)
  if level > #LEVELS then
    return self:operand()
  end
  local is_missing = level == 2 and self.text:find('^%s*:', self.at + 1)
  local left = is_missing and { type = 'Missing', start = { 0, self.at }, len = 0 } or self:binary(level + 1)
  local node = self:operator(level)
  while node do
    if node.type == 'Ternary' then
      local if_true = self:binary(level)
      local values = self:take(':', 'TernaryValue', 'TernaryColon') or self:fail("Missing ':' after '?'")
      values.children = { if_true, self:binary(level) }
      node.children = { left, values }
    elseif level <= 2 then
      node.children = { left, not self.text:find('^%s*[]})]', self.at + 1) and self:binary(level) or nil }
    else
      node.children = { left, self:binary(level + 1) }
    end
    left, node = node, self:operator(level)
  end
  return left
end

---@param text string
---@param flags string With "m", text may follow the expression.
---@param with_highlight boolean
---@return table
function M.parse(text, flags, with_highlight)
  assert(not flags:find('[^mEl]'), "Invalid flag: '" .. flags .. "'")
  local parser = setmetatable({ text = text, at = 0, highlight = {} }, Parser)
  local result = { ast = vim.NIL }
  local ok, problem = pcall(function()
    result.ast = parser:binary(3)
    if not flags:find('m') and text:find(flags:find('E') and '%S' or '^%s*[^%s|]', parser.at + 1) then
      parser:fail('Missing operator')
    end
  end)
  result.len, result.highlight = parser.at, with_highlight and parser.highlight or nil
  result.error = not ok and (type(problem) == 'table' and problem or { message = '%.*s', arg = problem }) or nil
  return result
end

return M
