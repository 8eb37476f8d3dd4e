-- Semantic versions and ranges of them. `vim.version()` is the Neovim release that the editor is compatible with.
local M = {}

---@class vim.Version
---@field major integer
---@field minor integer
---@field patch integer
---@field prerelease? string
---@field build? string
local Version = {}
local FIELDS = { 'major', 'minor', 'patch' }

function Version:__index(key)
  return FIELDS[key] and self[FIELDS[key]]
end

function Version:__newindex(key, value)
  rawset(self, FIELDS[key] or key, value)
end

function Version:__tostring()
  local prerelease = self.prerelease and '-' .. self.prerelease or ''
  local build = self.build and self.build ~= vim.NIL and '+' .. self.build or ''
  return ('%d.%d.%d%s%s'):format(self.major, self.minor, self.patch, prerelease, build)
end

---@param left any
---@param right any
---@return -1|0|1
local function order(left, right)
  return left == right and 0 or left < right and -1 or 1
end

---@param left vim.Version
---@param right vim.Version
---@return -1|0|1
local function compare(left, right)
  for _, field in ipairs(FIELDS) do
    if left[field] ~= right[field] then
      return order(left[field], right[field])
    end
  end
  if not left.prerelease or not right.prerelease then
    return order(left.prerelease and 0 or 1, right.prerelease and 0 or 1)
  end
  local ours, theirs = vim.split(left.prerelease, '%.'), vim.split(right.prerelease, '%.')
  for index = 1, math.min(#ours, #theirs) do
    local our_word, our_number = ours[index]:match('^(.-)(%d*)$')
    local their_word, their_number = theirs[index]:match('^(.-)(%d*)$')
    local result = order(our_word, their_word)
    result = result ~= 0 and result or order(tonumber(our_number) or -1, tonumber(their_number) or -1)
    if result ~= 0 then
      return result
    end
  end
  return order(#ours, #theirs)
end

function Version.__eq(left, right)
  return compare(left, right) == 0
end

function Version.__lt(left, right)
  return compare(left, right) < 0
end

function Version.__le(left, right)
  return compare(left, right) <= 0
end

---@param source string|integer[]|vim.Version
---@param strict? boolean
---@return vim.Version?
function M._version(source, strict)
  if type(source) == 'table' then
    local version = source.major and vim.deepcopy(source) or {}
    for index, field in ipairs(FIELDS) do
      version[field] = source[field] or source[index] or 0
    end
    return setmetatable(version, Version)
  end
  local text = strict and source:gsub('^v', '') or source:match('%d[^ ]*') or ''
  local major, minor, patch, rest = vim.trim(text):match('^(%d+)%.?(%d*)%.?(%d*)(.*)$')
  if not major or strict and (patch == '' or not (rest == '' or rest:find('^[-+][%w.+-]+$'))) then
    return nil
  end
  local version = M._version({ tonumber(major), tonumber(minor), tonumber(patch) })
  version.prerelease, version.build = rest:match('^%-([^+]+)'), rest:match('%+(.+)$')
  return version
end

--- Reads a version, or gives nil.
---@param text string
---@param opts? { strict?: boolean }
---@return vim.Version?
function M.parse(text, opts)
  vim.validate('version', text, 'string')
  return M._version(text, opts and opts.strict)
end

---@param source any
---@return vim.Version
local function required(source)
  local usable = type(source) == 'string' or type(source) == 'table'
  return usable and M._version(source) or error('invalid version: ' .. vim.inspect(source), 3)
end

--- Compares two versions: -1, 0 or 1.
---@param left string|integer[]|vim.Version
---@param right string|integer[]|vim.Version
---@return -1|0|1
function M.cmp(left, right)
  return compare(required(left), required(right))
end

for name, results in pairs({ eq = { 0 }, lt = { -1 }, gt = { 1 }, le = { -1, 0 }, ge = { 0, 1 } }) do
  M[name] = function(left, right)
    return vim.list_contains(results, M.cmp(left, right))
  end
end

--- The highest of some versions.
---@param versions vim.Version[]
---@return vim.Version?
function M.last(versions)
  local latest
  for _, version in ipairs(versions) do
    latest = latest and latest >= version and latest or version
  end
  return latest
end

---@class vim.VersionRange
---@field from vim.Version
---@field to? vim.Version The first version after the range.
local Range = {}
Range.__index = Range

---@param source string|integer[]|vim.Version
---@return boolean
function Range:has(source)
  local version = M._version(source)
  if not version or version.prerelease ~= self.from.prerelease then
    return false
  end
  return version >= self.from and (not self.to or version < self.to or version == self.from and version == self.to)
end

--- The first version after all that share the first `count` numbers of `version`.
---@param version vim.Version
---@param count integer
---@return vim.Version
local function after(version, count)
  local numbers = vim.list_slice(version, 1, count)
  numbers[count] = numbers[count] + 1
  return M._version(numbers)
end

--- Reads a range of versions, whose `has()` tests one.
---@param spec string Such as `^1.2`, `~1.2.3`, `>=1`, `1.x` or `1.0.0 - 2.0.0`.
---@return vim.VersionRange?
function M.range(spec)
  local low, high = spec:match('^(%S+) %- (%S+)$')
  if low then
    low, high = M.range(low), M.range(high)
    return low and high and setmetatable({ from = low.from, to = high.to }, Range)
  end
  local operator, text = spec:lower():match('^([<>=~^]*)%s*v?(.*)$')
  text = text:gsub('%.?[x*].*', '')
  local zero, version = M._version({}), M.parse(text)
  if text == '' then
    return setmetatable({ from = zero }, Range)
  elseif not version or not text:find('^%d') then
    return nil
  end
  local given = math.min(#vim.split(text:match('^[%d.]*'), '%.'), 3)
  if given == 3 and (operator == '' or operator == '=') then
    return setmetatable({ from = version, to = version }, Range)
  end
  local fixed = given
  if operator == '~' then
    fixed = math.min(given, 2)
  elseif operator == '^' then
    fixed = math.min(given, version.major > 0 and 1 or version.minor > 0 and 2 or 3)
  end
  local bounds = {
    ['<'] = { from = zero, to = version },
    ['<='] = { from = zero, to = after(version, 3) },
    ['>'] = { from = after(version, 3) },
    ['>='] = { from = version },
  }
  return setmetatable(bounds[operator] or { from = version, to = after(version, fixed) }, Range)
end

return setmetatable(M, {
  __call = function()
    local version = M._version({ 0, 11, 4 })
    version.api_level, version.api_compatible, version.api_prerelease, version.build = 13, 0, false, 'v0.11.4'
    return version
  end,
})
