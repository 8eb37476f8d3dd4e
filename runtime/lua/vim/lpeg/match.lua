-- Compiles the tree of a pattern to closures, and runs them.
local evaluate = require('vim.lpeg.captures')

local M = {}
local byte, sub = string.byte, string.sub

---@class vim.lpeg.Node
---@field kind string
---@field [integer] vim.lpeg.Node

--- One match in progress. `marks[1..count]` are its captures so far, each before those nested in it.
---@class vim.lpeg.State
---@field subject string
---@field marks { capture: string, value: any, from: integer, to: integer?, last: integer? }[]
---@field count integer
---@field arguments table

--- Gives the position after a match at `at`. On failure the caller takes back the captures.
---@alias vim.lpeg.Matcher fun(state: vim.lpeg.State, at: integer): integer?

--- Whether a pattern can match without consuming. Raises an error when it meets left recursion.
---@param node vim.lpeg.Node
---@param rules table<any, vim.lpeg.Node>
---@param entered? table<any, true>
---@return boolean
function M.nullable(node, rules, entered)
  local kind = node.kind
  if kind == 'rule' then
    entered = entered or {}
    if entered[node.name] then
      error(("rule '%s' may be left recursive"):format(tostring(node.name)), 0)
    end
    entered[node.name] = true
    local result = rules[node.name] ~= nil and M.nullable(rules[node.name], rules, entered)
    entered[node.name] = nil
    return result
  elseif kind == 'grammar' then
    return M.nullable(node.rules[node.start], node.rules)
  elseif not node[1] then
    return node.text == '' or node.count == 0
  end
  local first = M.nullable(node[1], rules, entered)
  if kind == 'sequence' then
    return first and M.nullable(node[2], rules, entered)
  elseif kind == 'choice' then
    return M.nullable(node[2], rules, entered) or first
  end
  return first or kind == 'unless' or kind == 'ahead' or kind == 'behind' or node.least == 0
end

--- Raises an error for a grammar with an unknown or left recursive rule, or an endless loop.
---@param grammar vim.lpeg.Node
function M.check(grammar)
  local seen = {}
  local function visit(node)
    if node.kind == 'rule' and not grammar.rules[node.name] then
      error(("rule '%s' undefined in given grammar"):format(tostring(node.name)), 0)
    elseif node.most == math.huge and M.nullable(node[1], grammar.rules) then
      error('empty loop in rule', 0)
    end
    for _, child in ipairs(seen[node] and {} or node) do
      visit(child)
    end
    seen[node] = true
  end
  for name, rule in pairs(grammar.rules) do
    visit(rule)
    M.nullable(rule, grammar.rules, { [name] = true })
  end
end

--- The number of bytes that a pattern without captures always consumes.
---@param node vim.lpeg.Node
---@return integer?
function M.length(node)
  local kind = node.kind
  if kind == 'sequence' or kind == 'choice' then
    local left, right = M.length(node[1]), M.length(node[2])
    return left and right and (kind == 'sequence' and left + right or left == right and left) or nil
  elseif kind == 'unless' or kind == 'ahead' or kind == 'behind' then
    return 0
  end
  return node.text and #node.text or node.set and 1 or node.count
end

--- For each kind of node, a function of the node and the matchers of its children.
---@type table<string, fun(node: table, first: vim.lpeg.Matcher, second: vim.lpeg.Matcher): vim.lpeg.Matcher>
local compilers = {}

function compilers.text(node)
  local text, length = node.text, #node.text
  return function(state, at)
    return sub(state.subject, at, at + length - 1) == text and at + length or nil
  end
end

function compilers.set(node)
  local set = node.set
  return function(state, at)
    return set[byte(state.subject, at) or -1] and at + 1 or nil
  end
end

function compilers.any(node)
  return function(state, at)
    return at + node.count <= #state.subject + 1 and at + node.count or nil
  end
end

function compilers.codepoint(node)
  return function(state, at)
    local bytes = state.subject:match('^[\192-\247][\128-\191]+', at) or state.subject:match('^[%z\1-\127]', at) or ''
    local code = #bytes > 1 and byte(bytes) % 2 ^ (7 - #bytes) or byte(bytes)
    for index = 2, #bytes do
      code = code * 64 + byte(bytes, index) % 64
    end
    return code and code >= node.first and code <= node.last and at + #bytes or nil
  end
end

function compilers.sequence(_, first, second)
  return function(state, at)
    at = first(state, at)
    if at then
      return second(state, at)
    end
  end
end

function compilers.choice(_, first, second)
  return function(state, at)
    local count = state.count
    local after = first(state, at)
    if after then
      return after
    end
    state.count = count
    return second(state, at)
  end
end

function compilers.loop(node, body)
  return function(state, at)
    local rounds = 0
    while rounds < node.most do
      local count = state.count
      local after = body(state, at)
      if not after then
        state.count = count
        break
      end
      at, rounds = after, rounds + 1
    end
    return rounds >= node.least and at or nil
  end
end

function compilers.unless(_, inner)
  return function(state, at)
    local count = state.count
    local found = inner(state, at)
    state.count = count
    return not found and at or nil
  end
end

function compilers.ahead(_, inner)
  return function(state, at)
    local count = state.count
    local found = inner(state, at)
    state.count = count
    return found and at
  end
end

function compilers.behind(node, inner)
  return function(state, at)
    return at > node.count and inner(state, at - node.count) and at or nil
  end
end

function compilers.capture(node, inner)
  return function(state, at)
    local mark = { capture = node.capture, value = node.value, from = at }
    state.count = state.count + 1
    state.marks[state.count] = mark
    mark.to = inner(state, at)
    mark.last = mark.to and state.count
    return mark.to
  end
end

function compilers.dynamic(node, inner)
  local grouped = compilers.capture({ capture = 'group' }, inner)
  return function(state, at)
    local index = state.count + 1
    local after = grouped(state, at)
    if not after then
      return nil
    end
    local values = evaluate(state, index, index)
    local results = vim.F.pack_len(node.value(state.subject, after, unpack(values, 1, values.n)))
    local verdict = results[1] == true and after or results[1]
    if not verdict then
      return nil
    elseif verdict < after or verdict > #state.subject + 1 then
      error('invalid position returned by match-time capture', 0)
    end
    state.count = results.n > 1 and index or index - 1
    local constants = vim.F.pack_len(unpack(results, 2, results.n))
    state.marks[index] = { capture = 'constant', value = constants, from = at, to = verdict, last = index }
    return verdict
  end
end

---@param node vim.lpeg.Node
---@param rules? table<any, vim.lpeg.Matcher> The enclosing grammar.
---@param compiled table<vim.lpeg.Node, vim.lpeg.Matcher>
---@return vim.lpeg.Matcher
local function compile(node, rules, compiled)
  if node.kind == 'grammar' then
    local own, shared = {}, {}
    for name, rule in pairs(node.rules) do
      own[name] = compile(rule, own, shared)
    end
    return own[node.start]
  elseif node.kind == 'rule' then
    if not rules then
      error(("rule '%s' used outside a grammar"):format(tostring(node.name)), 0)
    end
    return function(state, at)
      return rules[node.name](state, at)
    end
  elseif not compiled[node] then
    local first = node[1] and compile(node[1], rules, compiled)
    compiled[node] = compilers[node.kind](node, first, node[2] and compile(node[2], rules, compiled))
  end
  return compiled[node]
end

---@param node vim.lpeg.Node
---@param subject string
---@param start integer
---@param arguments table
---@return any ...
function M.run(node, subject, start, arguments)
  node.matcher = node.matcher or compile(node, nil, {})
  local state = { subject = subject, marks = {}, count = 0, arguments = arguments }
  local after = node.matcher(state, start)
  local values = after and state.count > 0 and evaluate(state, 1, state.count)
  if values and values.n > 0 then
    return unpack(values, 1, values.n)
  end
  return after or nil
end

return M
