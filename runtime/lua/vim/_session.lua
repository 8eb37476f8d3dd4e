-- `:mksession`, `:mkview` and `:loadview`. What they write is plain Vimscript, which Neovim can read too.
local M = {}
local api, fn = vim.api, vim.fn

local HEADER = '" Nerve session, version 1'

---@class vim._session.Writer
---@field lines string[]
---@field wants table<string, boolean> The items of 'sessionoptions' or 'viewoptions'.
local Writer = {}
Writer.__index = Writer

---@param option string
---@return vim._session.Writer
local function new_writer(option)
  local wants = {}
  for item in vim.o[option]:gmatch('[^,]+') do
    wants[item] = true
  end
  return setmetatable({ lines = { HEADER }, wants = wants }, Writer)
end

---@param format string
---@param ... any
function Writer:add(format, ...)
  self.lines[#self.lines + 1] = format:format(...)
end

--- A file's name as the session can open it.
---@param path string
---@return string
function Writer:name(path)
  local base = self.wants.sesdir and self.folder or self.wants.curdir and fn.getcwd(-1, -1)
  local relative = base and not path:find('^%w+://') and vim.fs.relpath(base, path)
  return fn.fnameescape(relative or path)
end

--- The options that differ from the default: global ones, or with `is_local` those of the current window and buffer.
---@param is_local boolean
function Writer:options(is_local)
  for name, info in vim.spairs(api.nvim_get_all_options_info()) do
    local value = api.nvim_get_option_value(name, { scope = is_local and 'local' or 'global' })
    local is_transient = (' buftype channel columns lines modified runtimepath scroll '):find(' ' .. name .. ' ')
    local is_own = not is_local or info.scope ~= 'global' and not info.global_local
    if is_own and not is_transient and value ~= info.default then
      local literal = type(value) == 'boolean' and (value and 1 or 0) or fn.string(value)
      self:add('silent! let &%s:%s = %s', is_local and 'l' or 'g', name, literal)
    end
  end
end

--- Makes manual folds, the inner ones first.
---@param folds table[]
function Writer:create_folds(folds)
  for _, fold in ipairs(folds) do
    self:create_folds(fold.nested)
    self:add('silent! %d,%dfold', fold.first, fold.last)
  end
end

--- A line of a fold that is in none of those nested in it, if there is one: `zo` and `zc` act on this fold there.
---@param fold table
---@return integer
local function line_of(fold)
  local line = fold.first
  for _, inner in ipairs(fold.nested) do
    line = inner.first == line and math.min(inner.last + 1, fold.last) or line
  end
  return line
end

--- Opens and closes the folds that do not follow 'foldlevel'. An outer one is open while those in it get their turn.
---@param folds table[]
function Writer:fold_states(folds)
  for _, fold in ipairs(folds) do
    if fold.closed ~= nil then
      self:add('silent! %dnormal! zo', line_of(fold))
      self:fold_states(fold.nested)
    end
    if fold.closed then
      self:add('silent! %dnormal! zc', line_of(fold))
    end
  end
end

--- The current window's folds.
function Writer:folds()
  for name in ('foldmethod foldexpr foldmarker foldlevel foldminlines foldnestmax'):gmatch('%S+') do
    self:add('let &l:%s = %s', name, fn.string(vim.wo[name]))
  end
  self:add('setlocal %sfoldenable', vim.wo.foldenable and '' or 'no')
  local folds = require('nerve.internals').folds()
  if vim.wo.foldmethod == 'manual' then
    self:add('silent! normal! zE')
    self:create_folds(folds)
    self:add('let &l:foldlevel = &l:foldlevel')
  end
  self:fold_states(folds)
end

--- Gives the current window or tab page its folder. A session does so last, since its file names are relative.
---@param command 'lcd'|'tcd'
---@param folder string
function Writer:change_folder(command, folder)
  command = command .. ' ' .. fn.fnameescape(folder)
  if self.is_session then
    self:add('call add(s:folders, [win_getid(), %s])', fn.string(command))
  else
    self:add('%s', command)
  end
end

--- The current window's options, folds, cursor and folder.
function Writer:view()
  if self.wants.options or self.wants.localoptions then
    self:options(true)
  end
  if self.wants.folds and vim.bo.buftype == '' then
    self:folds()
  end
  if self.is_session or self.wants.cursor then
    self:add('call winrestview(%s)', fn.string(fn.winsaveview()))
  end
  if self.wants.curdir and fn.haslocaldir() == 1 then
    self:change_folder('lcd', fn.getcwd())
  end
end

---@param buffer integer
---@return boolean
function Writer:can_restore(buffer)
  local kind = vim.bo[buffer].buftype
  return api.nvim_buf_get_name(buffer) ~= '' and (kind == '' or self.wants[kind] == true)
end

--- A layout of `winlayout()` without the windows that are not wanted; nil if none is left.
---@param layout table
---@return table?
function Writer:prune(layout)
  if layout[1] == 'leaf' then
    local buffer = api.nvim_win_get_buf(layout[2])
    return (self:can_restore(buffer) or self.wants.blank and vim.bo[buffer].buftype ~= 'help') and layout or nil
  end
  local kept = {}
  for _, child in ipairs(layout[2]) do
    kept[#kept + 1] = self:prune(child)
  end
  return #kept > 1 and { layout[1], kept } or kept[1]
end

--- Splits the window that has the next number into a layout, and adds the layout's windows to `windows`.
---@param layout table
---@param windows integer[]
function Writer:split(layout, windows)
  if layout[1] == 'leaf' then
    windows[#windows + 1] = layout[2]
    return
  end
  self:add('%dwincmd w', #windows + 1)
  for _ = 2, #layout[2] do
    self:add('belowright %s', layout[1] == 'row' and 'vsplit' or 'split')
  end
  for _, child in ipairs(layout[2]) do
    self:split(child, windows)
  end
end

---@param tab integer
function Writer:tab(tab)
  local windows, layout = {}, self:prune(fn.winlayout(api.nvim_tabpage_get_number(tab)))
  if layout then
    self:split(layout, windows)
  end
  self:add('wincmd =')
  local page = api.nvim_tabpage_get_number(tab)
  if self.wants.curdir and fn.haslocaldir(-1, page) == 1 then
    self:change_folder('tcd', fn.getcwd(-1, page))
  end
  local current = 1
  for number, window in ipairs(windows) do
    local buffer = api.nvim_win_get_buf(window)
    self:add('%dwincmd w', number)
    if self.wants.winsize and #windows > 1 then
      self:add("execute 'resize' %d * &lines / %d", api.nvim_win_get_height(window), vim.o.lines)
      self:add("execute 'vertical resize' %d * &columns / %d", api.nvim_win_get_width(window), vim.o.columns)
    end
    if self:can_restore(buffer) then
      self:add('silent! edit %s', self:name(api.nvim_buf_get_name(buffer)))
      api.nvim_win_call(window, function()
        local alternate = fn.bufnr('#')
        if self.wants.buffers and fn.buflisted(alternate) == 1 and self:can_restore(alternate) then
          self:add('balt %s', self:name(api.nvim_buf_get_name(alternate)))
        end
        self:view()
      end)
    else
      self:add('enew')
    end
    current = window == api.nvim_tabpage_get_win(tab) and number or current
  end
  self:add('%dwincmd w', current)
end

function Writer:session()
  self:add("let SessionLoad = 1 | let v:this_session = expand('<sfile>:p') | let s:folders = []")
  if self.wants.options then
    self:options(false)
  end
  for name, value in vim.spairs(self.wants.globals and fn.eval('filter(copy(g:), "type(v:val) < 2")') or {}) do
    if name:find('^%u.*%l') then
      self:add('let g:%s = %s', name, fn.string(value):gsub('\n', [['."\n".']]))
    end
  end
  self:add(self.wants.tabpages and 'silent! tabonly | silent! only' or 'silent! only')
  if self.wants.sesdir or self.wants.curdir then
    self:add('cd %s', fn.fnameescape(self.wants.sesdir and self.folder or fn.getcwd(-1, -1)))
  end
  self:add("let s:unused = bufname() ==# '' && !&modified && line('$') == 1 && getline(1) ==# '' ? bufnr() : 0")
  for _, info in ipairs(fn.getbufinfo({ buflisted = 1 })) do
    if self:can_restore(info.bufnr) and (self.wants.buffers or #info.windows > 0) then
      self:add('badd +%d %s', math.max(info.lnum, 1), self:name(info.name))
    end
  end
  self:add('silent! %%argdelete')
  for _, argument in ipairs(fn.argv()) do
    self:add('$argadd %s', self:name(fn.fnamemodify(argument, ':p')))
  end
  local tabs = self.wants.tabpages and api.nvim_list_tabpages() or { api.nvim_get_current_tabpage() }
  for index, tab in ipairs(tabs) do
    if index > 1 then
      self:add('tab split')
    end
    self:tab(tab)
  end
  if #tabs > 1 then
    self:add('tabnext %d', fn.tabpagenr())
  end
  self:add('let s:current = win_getid()')
  self:add('for [s:window, s:command] in s:folders')
  self:add('  call win_gotoid(s:window) | silent! execute s:command')
  self:add('endfor')
  self:add('call win_gotoid(s:current)')
  self:add("if s:unused && bufname(s:unused) ==# '' && empty(win_findbuf(s:unused))")
  self:add("  silent! execute 'bwipeout' s:unused")
  self:add('endif')
  self:add('doautoall SessionLoadPost')
  self:add('unlet SessionLoad')
end

--- Replaces a file whole, or leaves it as it was.
---@param path string
---@param force boolean
---@return string? problem
function Writer:save(path, force)
  if not force and vim.uv.fs_stat(path) then
    return ('E189: "%s" exists (add ! to override)'):format(path)
  end
  path = vim.uv.fs_realpath(path) or path
  local draft = path .. '.' .. vim.uv.os_getpid()
  if not (pcall(fn.writefile, self.lines, draft) and vim.uv.fs_rename(draft, path)) then
    vim.uv.fs_unlink(draft)
    return ('E190: Cannot open "%s" for writing'):format(path)
  end
end

---@param path string
---@param force boolean
---@return string? problem
function M.make_session(path, force)
  path = vim.fs.abspath(path == '' and 'Session.vim' or path)
  local writer = new_writer('sessionoptions')
  writer.is_session, writer.folder = true, vim.fs.dirname(path)
  writer:session()
  local problem = writer:save(path, force)
  if not problem then
    vim.v.this_session = path
    api.nvim_exec_autocmds('SessionWritePost', { modeline = false })
  end
  return problem
end

--- The file in 'viewdir' for the current buffer's view of that number.
---@param number string
---@return string?
local function view_path(number)
  local name = fn.expand('%:p:~'):gsub('[=/]', { ['='] = '==', ['/'] = '=+' })
  return name ~= '' and vim.fs.joinpath(vim.o.viewdir, name .. '=' .. number .. '.vim') or nil
end

---@param argument string A digit, nothing or a file name.
---@param force boolean
---@return string? problem
function M.make_view(argument, force)
  local writer, is_numbered = new_writer('viewoptions'), argument:find('^%d?$') ~= nil
  local path = not is_numbered and argument or view_path(argument)
  if not path then
    return 'E32: No file name'
  elseif is_numbered then
    fn.mkdir(vim.fs.dirname(path), 'p')
  else
    writer:add('edit %s', fn.fnameescape(api.nvim_buf_get_name(0)))
  end
  writer:view()
  return writer:save(path, force or is_numbered)
end

---@param number string
---@return string? problem
function M.load_view(number)
  local path = view_path(number)
  return not path and 'E32: No file name' or vim.cmd('source ' .. fn.fnameescape(path)) and nil
end

return M
