-- `:help` and its kin: plugins' help files, Nerve's own pages, the manual, and the reference.
local M = {}
local api, fn = vim.api, vim.fn

--- Calls `visit` with each `*tag*` of a help file, and the number of its line.
---@param path string
---@param visit fun(tag: string, line: integer)
local function each_tag(path, visit)
  local in_example, number = false, 0
  for line in io.lines(path) do
    in_example, number = in_example and not line:find('^%S'), number + 1
    for tag in (in_example and '' or ' ' .. line .. ' '):gmatch('%f[%S]%*([^%s*|]+)%*%f[%s]') do
      visit(tag, number)
    end
    in_example = in_example or (' ' .. line):find(' >[%l%d]*$') ~= nil
  end
end

---@class vim.help.Place
---@field path string
---@field line? integer Without it, the tag is searched for.

---@type string[]?, table<string, vim.help.Place>?
local pages, places

--- Nerve's own pages, and the place of each of their subjects. The reference is written on first use.
---@return string[], table<string, vim.help.Place>
local function own_help()
  if not pages then
    local folder = fn.tempname()
    fn.mkdir(folder, 'p')
    local write = ('lua require("nerve.help.reference").write(%q)'):format(folder)
    fn.system({ vim.v.progpath, '--clean', '-n', '--headless', '-c', write, '-c', 'qall!' })
    pages, places = {}, {}
    for _, source in ipairs({ folder, vim.env.VIMRUNTIME .. '/doc' }) do
      for name in vim.fs.dir(source) do
        if name:find('%.txt$') then
          pages[#pages + 1] = source .. '/' .. name
          each_tag(pages[#pages], function(tag, line)
            places[tag] = { path = pages[#pages], line = line }
          end)
        end
      end
    end
  end
  return pages, places
end

--- The place of every subject, with those of plugins.
---@return table<string, vim.help.Place>
function M.subjects()
  local found = vim.tbl_extend('force', {}, (select(2, own_help())))
  for _, index in ipairs(api.nvim_get_runtime_file('doc/tags', true)) do
    for line in io.lines(index) do
      local tag, name = line:match('^([^\t]+)\t([^\t]+)')
      found[tag or ''] = tag and { path = vim.fs.dirname(index) .. '/' .. name }
    end
  end
  return found
end

--- A subject as tags spell it. They cannot hold `*` or `|`, and name control keys in one way.
---@param subject string
---@return string
local function as_tag(subject)
  local function control(key)
    return '_CTRL-' .. key:upper() .. '_'
  end
  local keys = subject:gsub('[cC][tT][rR][lL]%-(.)', control):gsub('<[cC]%-(.)>', control)
  keys = keys:gsub('%^([%a%[%]\\^])', control)
  keys = keys == subject and subject or keys:gsub('[_ ]+', '_'):gsub('^_', ''):gsub('_$', '')
  keys = keys:gsub('^CTRL%-W_CTRL%-(.)$', function(key)
    return 'CTRL-W_' .. key:lower()
  end)
  return (keys:gsub('[*|"`]', { ['*'] = 'star', ['|'] = 'bar', ['"'] = 'quote', ['`'] = 'backtick' }))
end

--- The subjects that have `wanted` in them, the best first.
---@param wanted string
---@return string[]
---@return table<string, vim.help.Place>
function M.complete(wanted)
  local subjects, ranks, spelled = M.subjects(), {}, as_tag(wanted)
  for tag in pairs(subjects) do
    local at = tag:lower():find(spelled:lower(), 1, true)
    local starts_word = at and not tag:sub(1, at - 1):find('%w$')
    ranks[tag] = at and (starts_word and 0 or 1000) + (tag:find(spelled, 1, true) and 0 or 500) + at + #tag
  end
  local command = wanted:find('^:%l') and ':' .. fn.fullcommand(wanted)
  for rank, tag in ipairs({ wanted, spelled, wanted .. '.txt', wanted .. '()', command ~= ':' and command or nil }) do
    ranks[tag] = subjects[tag] and math.min(ranks[tag] or 0, rank - 9) or nil
  end
  local found = vim.tbl_keys(ranks)
  table.sort(found, function(left, right)
    return ranks[left] < ranks[right] or ranks[left] == ranks[right] and left < right
  end)
  return found, subjects
end

---@return integer?
local function help_window()
  return vim.iter({ 0, api.nvim_tabpage_list_wins(0) }):flatten():find(function(window)
    return vim.bo[api.nvim_win_get_buf(window)].buftype == 'help'
  end)
end

--- Follows the subject under the cursor, so that CTRL-T comes back.
local function follow()
  local word = fn.expand('<cWORD>')
  local subject = word:match('^%p?|([^|]+)|') or word:match("'%l%l+'")
  subject = subject or fn.expand('<cword>'):gsub('^`', ''):gsub('(.)`.*', '%1'):gsub('(%w)[.,;:]$', '%1')
  local entry = { tagname = subject, from = { fn.bufnr(), fn.line('.'), fn.col('.'), 0 } }
  local problem = M.open('', subject)
  if problem then
    return api.nvim_echo({ { problem } }, true, { err = true })
  end
  fn.settagstack(0, { items = { entry } }, 't')
end

---@param modifiers string
---@param subject string
---@return string? problem
function M.open(modifiers, subject)
  local found, subjects = M.complete(subject == '' and 'help.txt' or subject)
  local place = subjects[found[1]]
  if not place then
    return 'E149: Sorry, no help for ' .. subject
  end
  local window = not modifiers:find('tab') and help_window()
  if window then
    api.nvim_set_current_win(window)
  end
  if modifiers == '' and api.nvim_win_get_width(0) < math.min(80, vim.o.columns) then
    modifiers = vim.o.splitbelow and 'botright' or 'topleft'
  end
  if not window or api.nvim_buf_get_name(0) ~= place.path then
    vim.cmd(('%s keepalt %s %s'):format(modifiers, window and 'edit' or 'split', fn.fnameescape(place.path)))
  else
    vim.cmd("normal! m'")
  end
  vim.cmd('setlocal buftype=help nobuflisted nomodifiable readonly noswapfile tabstop=8 keywordprg=:help')
  vim.cmd('setlocal nonumber norelativenumber nolist nospell nofoldenable linebreak')
  vim.bo.iskeyword, vim.bo.filetype = '!-~,^*,^|,^",192-255', 'help'
  vim.keymap.set('n', '<C-]>', follow, { buffer = true, desc = 'Follow the subject under the cursor' })
  fn.cursor(place.line or 1, 1)
  fn.search('\\V\\C*' .. fn.escape(found[1], '\\') .. '*', 'cW', place.line or 0)
  vim.cmd('normal! zt')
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
  local files = vim.list_extend(api.nvim_get_runtime_file('doc/*.txt', true), (own_help()))
  files = fn.uniq(fn.sort(files))
  vim.cmd(('%s \1%s\1 %s'):format(command, pattern, table.concat(vim.tbl_map(fn.fnameescape, files), ' ')))
end

--- `:helptags`: writes the index of a folder's help files, or with "ALL" of every `doc` along 'runtimepath'.
---@param folder string
---@return string? problem
function M.write_tags(folder)
  folder = folder:gsub('^%+%+t%s+', '')
  if folder == 'ALL' then
    return vim.iter(api.nvim_get_runtime_file('doc', true)):each(function(each)
      return each ~= vim.env.VIMRUNTIME .. '/doc' and M.write_tags(each)
    end)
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
