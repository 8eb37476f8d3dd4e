-- `:help` and its kin: plugins' help files, the manual, and a reference made from the editor's own tables.
local M = {}
local api, fn = vim.api, vim.fn

--- Writes the reference, once for each process, and gives its path.
---@type fun(): string
local reference = vim.func._memoize('concat', function()
  local lines = { '*reference*  Ex commands, options, Vimscript functions and API functions' }
  local entries = api.nvim__help_entries()
  table.sort(entries, function(left, right)
    return left[1] < right[1]
  end)
  for _, entry in ipairs(entries) do
    local tags, usage, text = unpack(entry)
    vim.list_extend(lines, { '', ('%78s'):format(tags:gsub('%S+', '*%0*')), usage })
    vim.list_extend(lines, vim.split(vim.text.indent(8, text), '\n', { trimempty = true }))
  end
  local path = fn.stdpath('cache') .. '/reference.txt'
  fn.mkdir(vim.fs.dirname(path), 'p')
  fn.writefile(lines, path)
  return path
end, true)

--- Calls `visit` with each `*tag*` of a help file.
---@param path string
---@param visit fun(tag: string)
local function each_tag(path, visit)
  local in_example = false
  for line in io.lines(path) do
    in_example = in_example and not line:find('^%S')
    for tag in (in_example and '' or ' ' .. line .. ' '):gmatch('%f[%S]%*([^%s*|]+)%*%f[%s]') do
      visit(tag)
    end
    in_example = in_example or (' ' .. line):find(' >[%l%d]*$') ~= nil
  end
end

--- The file of every subject.
---@return table<string, string>
local function subjects()
  local files = {}
  each_tag(reference(), function(tag)
    files[tag] = reference()
  end)
  for _, page in ipairs(api.nvim_get_runtime_file('doc/*.md', true)) do
    files[page:match('([^/]*)%.md$')] = page
  end
  for _, index in ipairs(api.nvim_get_runtime_file('doc/tags', true)) do
    for line in io.lines(index) do
      local tag, name = line:match('^([^\t]+)\t([^\t]+)')
      files[tag or ''] = tag and vim.fs.dirname(index) .. '/' .. name
    end
  end
  return files
end

--- The subjects that have `wanted` in them, the best first.
---@param wanted string
---@return string[]
---@return table<string, string> files
function M.complete(wanted)
  local files, ranks = subjects(), {}
  for tag in pairs(files) do
    local at = tag:lower():find(wanted:lower(), 1, true)
    local starts_word = at and not tag:sub(1, at - 1):find('%w$')
    ranks[tag] = at and (starts_word and 0 or 1000) + (tag:find(wanted, 1, true) and 0 or 500) + at + #tag
  end
  local found = vim.tbl_keys(ranks)
  table.sort(found, function(left, right)
    return ranks[left] < ranks[right] or ranks[left] == ranks[right] and left < right
  end)
  return found, files
end

---@return integer?
local function help_window()
  return vim.iter({ 0, api.nvim_tabpage_list_wins(0) }):flatten():find(function(window)
    return vim.bo[api.nvim_win_get_buf(window)].buftype == 'help'
  end)
end

---@return string
local function contents()
  local lines = { '*help.txt*  Put the cursor on a subject and press CTRL-]; :q closes this window.', '' }
  for _, page in ipairs(api.nvim_get_runtime_file('doc/*.md', true)) do
    local title = (fn.readfile(page, '', 1)[1] or ''):gsub('^#* *', '')
    lines[#lines + 1] = ('  %-20s%s'):format('|' .. page:match('([^/]*)%.md$') .. '|', title)
  end
  lines[#lines + 1] = ('  %-20s%s'):format('|reference|', 'Commands, options and functions')
  local path = vim.fs.dirname(reference()) .. '/help.txt'
  fn.writefile(lines, path)
  return path
end

---@param modifiers string
---@param subject string
---@return string? problem
function M.open(modifiers, subject)
  local found, files = M.complete(subject)
  local path = subject == '' and contents() or files[found[1]]
  if not path then
    return 'E149: Sorry, no help for ' .. subject
  end
  local window = not modifiers:find('tab') and help_window()
  if window then
    api.nvim_set_current_win(window)
  end
  vim.cmd(('%s keepalt %s %s'):format(modifiers, window and 'edit' or 'split', fn.fnameescape(path)))
  vim.cmd('setlocal buftype=help nobuflisted nomodifiable readonly noswapfile nonumber nolist nospell tabstop=8')
  vim.bo.iskeyword, vim.bo.filetype = '!-~,^*,^|,^",192-255', path:find('%.md$') and 'markdown' or 'help'
  vim.keymap.set('n', '<C-]>', ':help <C-R><C-W><CR>', { buffer = true, silent = true })
  fn.cursor(1, 1)
  if subject ~= '' and fn.search('\\V\\C*' .. fn.escape(found[1], '\\') .. '*', 'cW') > 0 then
    vim.cmd('normal! zt')
  end
end

function M.close()
  local window = help_window()
  if window then
    api.nvim_win_close(window, false)
  end
end

--- `:helpgrep`: fills the quickfix or location list with the lines of help files that match.
---@param command 'vimgrep'|'lvimgrep'
---@param pattern string
function M.grep(command, pattern)
  local files = vim.list_extend({ reference() }, api.nvim_get_runtime_file('doc/*.{txt,md}', true))
  vim.cmd(('%s \1%s\1 %s'):format(command, pattern, table.concat(vim.tbl_map(fn.fnameescape, files), ' ')))
end

--- `:helptags`: writes the index of a folder's help files, or with "ALL" of every `doc` along 'runtimepath'.
---@param folder string
---@return string? problem
function M.write_tags(folder)
  folder = folder:gsub('^%+%+t%s+', '')
  if folder == 'ALL' then
    return vim.iter(api.nvim_get_runtime_file('doc', true)):each(M.write_tags)
  elseif fn.isdirectory(folder) == 0 then
    return 'E150: Not a directory: ' .. folder
  end
  local lines, seen, problem = {}, {}, nil
  for name in vim.fs.dir(folder, { depth = 8 }) do
    if name:find('%.txt$') then
      each_tag(folder .. '/' .. name, function(tag)
        problem = problem or seen[tag] and ('E154: Duplicate tag "%s" in file %s/%s'):format(tag, folder, name)
        lines[#lines + 1], seen[tag] = ('%s\t%s\t/*%s*'):format(tag, name, fn.escape(tag, '/\\')), true
      end)
    end
  end
  table.sort(lines)
  if #lines > 0 and not pcall(fn.writefile, lines, folder .. '/tags') then
    return 'E152: Cannot open ' .. folder .. '/tags for writing'
  end
  return problem
end

return M
