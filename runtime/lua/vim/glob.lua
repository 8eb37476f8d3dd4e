-- The glob patterns of the Language Server Protocol.
local lpeg = vim.lpeg
local P = lpeg.P

local M = {}

local CHARACTER = lpeg.R('\192\255') * lpeg.R('\128\191') ^ 0 + 1
local IN_SEGMENT = CHARACTER - '/'

--- The alternatives between the braces that open at `at`, and the position after them.
---@param glob string
---@param at integer
---@return string[]
---@return integer
local function alternatives(glob, at)
  local braced = glob:match('^%b{}', at) or error('Invalid glob: ' .. glob, 0)
  local found, depth, from = {}, 0, 2
  for index = 1, #braced do
    local character = braced:sub(index, index)
    depth = depth + (character == '{' and 1 or character == '}' and -1 or 0)
    if depth == 0 or depth == 1 and character == ',' then
      found[#found + 1], from = braced:sub(from, index - 1), index + 1
    end
  end
  return found, at + #braced
end

--- Any number of `step`, as few as let `rest` match.
---@param step vim.lpeg.Pattern
---@param rest vim.lpeg.Pattern
---@return vim.lpeg.Pattern
local function repeated(step, rest)
  return P({ rest + step * lpeg.V(1) })
end

--- The pattern for `glob` from `at` on, followed by `ending`.
---@param glob string
---@param at integer
---@param ending vim.lpeg.Pattern
---@return vim.lpeg.Pattern
local function compile(glob, at, ending)
  local character = glob:sub(at, at)
  local negated, members, after = glob:match('^%[(!?)([^]]+)%]()', at)
  if character == '' then
    return ending
  elseif glob:find('^%*%*/', at) then
    return repeated(IN_SEGMENT ^ 0 * '/', compile(glob, at + 3, ending))
  elseif glob:sub(at) == '**' then
    return repeated(CHARACTER, compile(glob, at + 2, ending))
  elseif character == '*' then
    return repeated(IN_SEGMENT, compile(glob, at + 1, ending))
  elseif character == '?' then
    return IN_SEGMENT * compile(glob, at + 1, ending)
  elseif character == '{' then
    local choices, next_at = alternatives(glob, at)
    local rest, any = compile(glob, next_at, ending), P(false)
    for _, choice in ipairs(choices) do
      any = any + compile(choice, 1, rest)
    end
    return any
  elseif members then
    local class = lpeg.S((members:gsub('.%-.', '')))
    for first, last in members:gmatch('(.)%-(.)') do
      class = class + lpeg.R(first .. last)
    end
    return (negated == '!' and IN_SEGMENT - class or class) * compile(glob, after, ending)
  elseif character == '\\' then
    return P(glob:sub(at + 1, at + 1)) * compile(glob, at + 2, ending)
  end
  local plain = glob:match('^.[^*?{[\\]*', at)
  return P(plain) * compile(glob, at + #plain, ending)
end

--- A pattern that matches the whole of the paths that `glob` describes.
---@param glob string
---@return vim.lpeg.Pattern
function M.to_lpeg(glob)
  return compile(glob, 1, P(-1))
end

return M
