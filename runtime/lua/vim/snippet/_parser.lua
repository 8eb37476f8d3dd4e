-- Reads the snippet syntax of the Language Server Protocol.

---@class vim.snippet.Node
---@field text? string
---@field tabstop? integer
---@field variable? string
---@field choices? string[]
---@field transform? [string, string, string] The pattern, format and options.
---@field children? vim.snippet.Node[] The placeholder, or the default of a variable.

local parse_list

--- Reads up to the first character of `stops` that has no backslash before it.
---@param input string
---@param at integer
---@param stops string
---@return string text
---@return integer next
local function parse_text(input, at, stops)
  local parts = {}
  while at <= #input and not stops:find(input:sub(at, at), 1, true) do
    local escaped = input:match('^\\(.)', at)
    escaped = escaped and ('$}\\' .. stops):find(escaped, 1, true) and escaped
    parts[#parts + 1], at = escaped or input:sub(at, at), at + (escaped and 2 or 1)
  end
  return table.concat(parts), at
end

--- Reads what begins with the `$` at `at`, or gives nil if that is plain text.
---@param input string
---@param at integer
---@return vim.snippet.Node?
---@return integer? next
local function parse_dollar(input, at)
  local brace = input:match('^%$({?)', at)
  local name = input:match('^%d+', at + 1 + #brace) or input:match('^[%a_][%w_]*', at + 1 + #brace)
  if not name then
    return nil
  end
  local node = tonumber(name:sub(1, 1)) and { tabstop = tonumber(name) } or { variable = name }
  at = at + 1 + #brace + #name
  local kind = input:sub(at, at)
  if brace == '' then
    return node, at
  elseif kind == ':' then
    node.children, at = parse_list(input, at + 1, true)
  elseif kind == '|' then
    node.choices = {}
    repeat
      node.choices[#node.choices + 1], at = parse_text(input, at + 1, ',|')
    until input:sub(at, at) ~= ','
    at = at + 1
  elseif kind == '/' then
    node.transform = {}
    for part, stop in ipairs({ '/', '/', '}' }) do
      local start = at + 1
      at = start
      while at <= #input and input:sub(at, at) ~= stop do
        -- Backslashes are left for the native side, and a group of the format may hold a slash.
        at = input:match('^\\.()', at) or part == 2 and input:match('^%${[^}]*}()', at) or at + 1
      end
      node.transform[part] = input:sub(start, at - 1)
    end
  end
  return input:sub(at, at) == '}' and node or nil, at + 1
end

---@param input string
---@param at integer
---@param is_nested boolean Whether a `}` ends the list.
---@return vim.snippet.Node[]? nodes
---@return integer next
function parse_list(input, at, is_nested)
  local nodes = {}
  while at <= #input and not (is_nested and input:sub(at, at) == '}') do
    local node = { text = '' }
    local after
    if input:sub(at, at) == '$' then
      node, after = parse_dollar(input, at)
    else
      node.text, after = parse_text(input, at, is_nested and '$}' or '$')
    end
    nodes[#nodes + 1], at = node or { text = '$' }, node and after or at + 1
  end
  return nodes, at
end

--- What is malformed stands for itself.
---@param input string
---@return vim.snippet.Node[]
return function(input)
  return (parse_list(input, 1, false))
end
