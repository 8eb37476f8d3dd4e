-- Finds the filetype of a file from its name and content.
local M = {}
local known = require('vim.filetype.names')

--- A filetype, or a function that gives one and perhaps a function that prepares the buffer for it.
---@alias vim.filetype.Rule string|fun(path: string, buffer: integer, ...: string): string?, fun(buffer: integer)?

---@type { pattern: string, rule: vim.filetype.Rule, priority: number }[]
local patterns = known.patterns

---@class vim.filetype.add.filetypes
---@field extension? table<string, vim.filetype.Rule>
---@field filename? table<string, vim.filetype.Rule>
---@field pattern? table<string, vim.filetype.Rule|[vim.filetype.Rule, { priority: number }]>

--- Adds rules. Names win over patterns, and those over extensions unless their priority is negative.
---@param rules vim.filetype.add.filetypes
function M.add(rules)
  for extension, rule in pairs(rules.extension or {}) do
    known.extensions[extension] = rule
  end
  for name, rule in pairs(rules.filename or {}) do
    known.names[name:find('^~/') and vim.fs.abspath(name) or name] = rule
  end
  for pattern, rule in pairs(rules.pattern or {}) do
    rule = type(rule) == 'table' and rule or { rule }
    local entry = { rule = rule[1], priority = rule[2] and rule[2].priority or 0 }
    entry.pattern = '^' .. pattern:gsub('^~/', '${HOME}/') .. '$'
    local at = 1
    while patterns[at] and patterns[at].priority > entry.priority do
      at = at + 1
    end
    table.insert(patterns, at, entry)
  end
end

---@param rule? vim.filetype.Rule
---@param ... any
---@return string?
---@return function?
local function apply(rule, path, buffer, ...)
  if type(rule) == 'function' then
    return rule(path, buffer or -1, ...)
  end
  return rule
end

---@param path string
---@param tail string
---@param buffer? integer
---@param late boolean Try the patterns of negative priority.
---@return string?
---@return function?
local function by_pattern(path, tail, buffer, late)
  for _, entry in ipairs(patterns) do
    if (entry.priority < 0) == late then
      local pattern = entry.pattern
      if pattern:find('${', 1, true) then
        pattern = pattern:gsub('%${(.-)}', function(name)
          return vim.pesc(vim.env[name] or '\1')
        end)
      end
      local subject = pattern:find('/', 1, true) and path or tail
      if subject:find(pattern) then
        local filetype, prepare = apply(entry.rule, path, buffer, subject:match(pattern))
        if filetype then
          return filetype, prepare
        end
      end
    end
  end
end

---@param name string
---@param buffer? integer
---@return string?
---@return function?
local function by_name(name, buffer)
  local path = name:find('^/') and name or vim.fn.fnamemodify(name, ':p')
  local tail = path:match('[^/]*$')
  local extension = tail:match('.%.([^.]*)$')
  local filetype, prepare = apply(known.names[path] or known.names[tail], path, buffer)
  if not filetype then
    filetype, prepare = by_pattern(path, tail, buffer, false)
  end
  if not filetype then
    filetype, prepare = apply(known.extensions[extension], path, buffer)
  end
  if not filetype then
    filetype, prepare = by_pattern(path, tail, buffer, true)
  end
  if not filetype and (known.backup_extensions[extension] or tail:find('.~$')) then
    return by_name(path:match('^(.*)~$') or path:sub(1, -#extension - 2), buffer)
  end
  return filetype, prepare
end

--- The filetype for a buffer, a file name or some contents.
---@param args { buf?: integer, filename?: string, contents?: string[] }
---@return string? filetype
---@return fun(buffer: integer)? prepare
function M.match(args)
  vim.validate('args', args, 'table')
  if not (args.buf or args.filename or args.contents) then
    error('At least one of "buf", "filename", or "contents" must be given', 2)
  end
  local name = args.filename or args.buf and vim.api.nvim_buf_get_name(args.buf) or ''
  local filetype, prepare
  if name ~= '' then
    filetype, prepare = by_name(name, args.buf)
  end
  if not filetype and (args.buf or args.contents) then
    local lines = args.contents or vim.api.nvim_buf_get_lines(args.buf, 0, 20, false)
    filetype = (lines[1] or '') ~= '' and require('vim.filetype.content').guess(lines) or nil
  end
  return filetype, prepare
end

--- The filetypes that have a rule.
---@return string[]
function M._known()
  return vim.tbl_filter(function(rule)
    return type(rule) == 'string'
  end, vim.list_extend(known.all(), { 'sh', 'help', 'query' }))
end

--- Sets the filetype of a buffer that was just read or named.
---@param buffer integer
---@param name string
function M._detect(buffer, name)
  if not vim.api.nvim_buf_is_valid(buffer) then
    return
  end
  local filetype, prepare = M.match({ buf = buffer, filename = name })
  if prepare then
    prepare(buffer)
  end
  if not filetype and require('vim.filetype.content').looks_like_configuration(buffer) then
    filetype = 'FALLBACK conf'
  end
  if filetype then
    vim.api.nvim_buf_call(buffer, function()
      vim.api.nvim_command('setfiletype ' .. filetype)
    end)
  end
end

---@type table<string, any>
local option_values = {}

--- The value that an option has in a new buffer of a filetype.
---@param filetype string
---@param option string
---@return any
function M.get_option(filetype, option)
  local key = filetype .. ' ' .. option
  if option_values[key] == nil then
    option_values[key] = vim.api.nvim_get_option_value(option, { filetype = filetype })
  end
  return option_values[key]
end

return M
