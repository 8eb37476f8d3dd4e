-- Applies `.editorconfig` files to a buffer.
local M = {}

--- What each property does. Users add their own.
---@type table<string, fun(buffer: integer, value: string, all: table<string, string>)>
M.properties = {}
local properties = M.properties

---@param value string
---@param meanings table<string, any>
---@return any
local function one_of(value, meanings)
  if meanings[value] == nil then
    error('expected one of ' .. table.concat(vim.tbl_keys(meanings), ', '), 0)
  end
  return meanings[value]
end

local BOOLEANS = { ['true'] = true, ['false'] = false }

---@param value string
---@return integer
local function number(value)
  return tonumber(value:match('^%d+$') or '') or error('expected a number', 0)
end

--- Runs `action` before each write of the buffer.
---@param buffer integer
---@param action function
local function before_write(buffer, action)
  local group = vim.api.nvim_create_augroup('nvim.editorconfig.write', { clear = false })
  vim.api.nvim_create_autocmd('BufWritePre', { group = group, buffer = buffer, callback = action })
end

function properties.charset(buffer, value)
  local encodings = { ['utf-8-bom'] = 'utf-8', ['utf-16be'] = 'utf-16', ['utf-16le'] = 'utf-16le', latin1 = 'latin1' }
  vim.bo[buffer].fileencoding = value == 'utf-8' and value or one_of(value, encodings)
  if value:find('^utf%-8') then
    vim.bo[buffer].bomb = value == 'utf-8-bom'
  end
end

function properties.end_of_line(buffer, value)
  vim.bo[buffer].fileformat = one_of(value, { lf = 'unix', crlf = 'dos', cr = 'mac' })
end

function properties.indent_style(buffer, value, all)
  vim.bo[buffer].expandtab = one_of(value, { space = true, tab = false })
  if value == 'tab' and not all.indent_size then
    properties.indent_size(buffer, 'tab', all)
  end
end

function properties.indent_size(buffer, value, all)
  local options = vim.bo[buffer]
  options.shiftwidth, options.softtabstop = value == 'tab' and 0 or number(value), value == 'tab' and 0 or -1
  if value ~= 'tab' and not all.tab_width then
    options.tabstop = number(value)
  end
end

function properties.tab_width(buffer, value)
  vim.bo[buffer].tabstop = number(value)
end

function properties.max_line_length(buffer, value)
  vim.bo[buffer].textwidth = value == 'off' and 0 or number(value)
end

function properties.spelling_language(buffer, value)
  vim.bo[buffer].spelllang = value:gsub('-', '_')
end

function properties.trim_trailing_whitespace(buffer, value)
  if one_of(value, BOOLEANS) then
    before_write(buffer, function()
      local view = vim.fn.winsaveview()
      vim.cmd([[silent! undojoin | silent keepjumps keeppatterns %s/\s\+$//e]])
      vim.fn.winrestview(view)
    end)
  end
end

function properties.insert_final_newline(buffer, value)
  local wanted = one_of(value, BOOLEANS)
  vim.bo[buffer].fixendofline = wanted
  -- Setting 'endofline' now would mark the buffer as changed.
  before_write(buffer, function()
    vim.bo[buffer].endofline = wanted
  end)
end

--- Whether a section's glob covers a path that is relative to the folder of its file.
---@param glob string
---@param path string
---@return boolean
local function covers(glob, path)
  glob = glob:gsub('{(%-?%d+)%.%.(%-?%d+)}', function(low, high)
    return '{' .. table.concat(vim.fn.range(low, math.min(high, low + 1000)), ',') .. '}'
  end)
  local SPECIAL = { ['*'] = '\\[^/]\\*', ['?'] = '\\[^/]', ['{'] = '\\%(', ['}'] = '\\)', [','] = '\\|' }
  local parts, at, depth = { glob:find('/') and '' or '\\%(\\.\\*/\\)\\=' }, glob:find('^/') and 2 or 1, 0
  while at <= #glob do
    local token = glob:match('^/%*%*/', at) or glob:match('^%*%*/?', at) or glob:match('^%[[^]/]+%]', at)
    token = token or glob:match('^\\.', at) or glob:match('^{[^,{}]*}', at) or glob:sub(at, at)
    at, depth = at + #token, depth + (token == '{' and 1 or token == '}' and -1 or 0)
    if token:find('^/?%*%*') then
      parts[#parts + 1] = token:gsub('%*%*/', '\\%%(**/\\)\\='):gsub('%*%*', '\\.\\*')
    elseif token:find('^%[.') then
      parts[#parts + 1] = '\\' .. token:gsub('^%[!', '[^')
    else
      parts[#parts + 1] = (token ~= ',' or depth > 0) and SPECIAL[token] or token:gsub('^\\([^\\])', '%1')
    end
  end
  local ok, pattern = pcall(vim.regex, '\\C\\V\\^' .. table.concat(parts) .. '\\$')
  return ok and pattern:match_str(path) ~= nil
end

--- The properties that one file gives to a path.
---@param file file*
---@param path string
---@return table<string, string>
local function read(file, path)
  local found, in_section, applies = {}, false, false
  for line in vim._decode_script(file:read('*a') or ''):gmatch('[^\r\n]+') do
    local glob, key, value = line:match('^%s*%[(.*)%]%s*$'), line:match('^%s*([^#;=%s][^=]-)%s*=%s*(.-)%s*$')
    if glob then
      in_section, applies = true, covers(glob, path)
    elseif key and (applies or not in_section and key:lower() == 'root') then
      found[key:lower()] = value:lower()
    end
  end
  return found
end

--- Applies the files in the folders above a buffer's file, and keeps what was applied in `b:editorconfig`.
---@param buffer? integer
function M.config(buffer)
  buffer = vim._resolve_bufnr(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  if vim.bo[buffer].buftype ~= '' or not vim.bo[buffer].modifiable or not path:find('^/') then
    return
  end
  local all = {}
  for folder in vim.fs.parents(path) do
    local file = io.open(folder .. '/.editorconfig')
    if file then
      all = vim.tbl_extend('keep', all, read(file, vim.fs.relpath(folder, path)))
      file:close()
    end
    if all.root == 'true' then
      break
    end
  end
  vim.api.nvim_create_augroup('nvim.editorconfig.write', { clear = false })
  vim.api.nvim_clear_autocmds({ group = 'nvim.editorconfig.write', buffer = buffer })
  local applied, modified = vim.empty_dict(), vim.bo[buffer].modified
  for name, value in vim.spairs(all) do
    local ok, problem = true, nil
    if value ~= 'unset' and properties[name] then
      ok, problem = pcall(properties[name], buffer, value, all)
    end
    applied[name] = ok and value ~= 'unset' and properties[name] and value or nil
    if not ok then
      vim.notify_once(('editorconfig: invalid %s "%s": %s'):format(name, value, problem), vim.log.levels.WARN)
    end
  end
  applied.root = all.root == 'true' or nil
  vim.bo[buffer].modified = modified
  vim.b[buffer].editorconfig = applied
end

return M
