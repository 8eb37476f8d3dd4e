-- Workspace edits, applied whole or not at all. Each step records how to take it back.

local api, uv = vim.api, vim.uv
local clients = require('vim.lsp._clients')
local native = require('nerve.lsp')

local M = {}

---@class vim.lsp.Reversal
---@field run fun()
---@field obstacle? fun(): string? Why running it now would lose work.
---@field bufnr? integer

--- The steps back from the last edit, in the order in which they were recorded.
---@type vim.lsp.Reversal[]?
local last_edit

---@param path string
---@param why string
local function fail(path, why)
  error(('%s %s'):format(vim.fn.fnamemodify(path, ':~:.'), why), 0)
end

--- The buffers of `path` and of the files below it.
---@param path string
---@return integer[]
local function buffers_at(path)
  return vim.tbl_filter(function(bufnr)
    return vim.startswith(api.nvim_buf_get_name(bufnr) .. '/', path .. '/')
  end, api.nvim_list_bufs())
end

---@param path string
---@param journal vim.lsp.Reversal[]
local function make_parents(path, journal)
  local parent = vim.fs.dirname(path)
  if not uv.fs_stat(parent) then
    make_parents(parent, journal)
    assert(uv.fs_mkdir(parent, tonumber('777', 8)))
    journal[#journal + 1] = {
      run = function()
        uv.fs_rmdir(parent)
      end,
    }
  end
end

--- Moves a file or folder, also to another file system.
---@param from string
---@param to string
local function move(from, to)
  local moved, failure, code = uv.fs_rename(from, to)
  if code == 'EXDEV' then
    local result = vim.system({ 'mv', '--', from, to }):wait()
    moved, failure = result.code == 0, result.stderr
  end
  if not moved then
    fail(from, 'cannot be moved: ' .. failure)
  end
end

--- Removes `path` by moving it to the editor's temporary folder, from where it can come back.
---@param path string
---@param journal vim.lsp.Reversal[]
local function set_aside(path, journal)
  local buffers, aside = buffers_at(path), vim.fn.tempname()
  for _, bufnr in ipairs(buffers) do
    if vim.bo[bufnr].modified then
      fail(api.nvim_buf_get_name(bufnr), 'has unsaved changes')
    end
  end
  move(path, aside)
  journal[#journal + 1] = {
    run = function()
      move(aside, path)
    end,
  }
  for _, bufnr in ipairs(buffers) do
    api.nvim_buf_delete(bufnr, { force = true })
  end
end

--- Gives the buffers at `old` their names at `new`. They keep their windows and undo history.
---@param old string
---@param new string
local function rename_buffers(old, new)
  for _, bufnr in ipairs(buffers_at(old)) do
    local previous = api.nvim_buf_get_name(bufnr)
    local name = new .. previous:sub(#old + 1)
    for _, other in ipairs(buffers_at(name)) do
      api.nvim_buf_delete(other, { force = true })
    end
    api.nvim_buf_set_name(bufnr, name)
    native.adopt_file(bufnr)
    -- Naming a buffer leaves an unlisted one behind under the old name.
    for _, other in ipairs(buffers_at(previous)) do
      api.nvim_buf_delete(other, { force = true })
    end
  end
end

---@type table<string, fun(step: table, journal: vim.lsp.Reversal[], context: table)>
local perform = {}

function perform.create(step, journal)
  local path, options = vim.uri_to_fname(step.uri), step.options or {}
  if uv.fs_stat(path) and options.overwrite then
    set_aside(path, journal)
  elseif uv.fs_stat(path) then
    return options.ignoreIfExists or fail(path, 'exists already')
  end
  make_parents(path, journal)
  assert(io.open(path, 'a')):close()
  journal[#journal + 1] = {
    run = function()
      for _, bufnr in ipairs(buffers_at(path)) do
        api.nvim_buf_delete(bufnr, { force = true })
      end
      os.remove(path)
    end,
  }
  vim.fn.bufadd(path)
end

function perform.delete(step, journal)
  local path, options = vim.uri_to_fname(step.uri), step.options or {}
  local status = uv.fs_lstat(path)
  if not status then
    return options.ignoreIfNotExists or fail(path, 'does not exist')
  elseif status.type == 'directory' and not options.recursive and vim.fs.dir(path)() then
    fail(path, 'is not empty')
  end
  set_aside(path, journal)
end

function perform.rename(step, journal)
  local old, new = vim.uri_to_fname(step.oldUri):gsub('/$', ''), vim.uri_to_fname(step.newUri):gsub('/$', '')
  local options = step.options or {}
  if old == new then
    return
  elseif uv.fs_lstat(new) and options.overwrite then
    set_aside(new, journal)
  elseif uv.fs_lstat(new) then
    return options.ignoreIfExists or fail(new, 'exists already')
  end
  for _, bufnr in ipairs(buffers_at(new)) do
    if vim.bo[bufnr].modified then
      fail(api.nvim_buf_get_name(bufnr), 'has unsaved changes')
    end
  end
  make_parents(new, journal)
  move(old, new)
  journal[#journal + 1] = {
    run = function()
      move(new, old)
      rename_buffers(new, old)
    end,
  }
  rename_buffers(old, new)
end

function perform.edit(step, journal, context)
  local document = step.textDocument
  local path = vim.uri_to_fname(document.uri)
  local bufnr = vim.fn.bufadd(path)
  local was_loaded, was_listed = api.nvim_buf_is_loaded(bufnr), vim.bo[bufnr].buflisted
  if not context.edited[bufnr] and was_loaded then
    -- Servers that do not count versions send 0 or null.
    local claimed = type(document.version) == 'number' and document.version > 0 and document.version or math.huge
    if math.min(claimed, context.versions[bufnr] or math.huge) < native.version(bufnr) then
      fail(path, 'has changed since the server saw it')
    end
  elseif not was_loaded and not uv.fs_stat(path) then
    for _, edit in ipairs(document.uri:find('^file:') and step.edits or {}) do
      if edit.range.start.line + edit.range.start.character > 0 then
        fail(path, 'does not exist')
      end
    end
  end
  vim.fn.bufload(bufnr)
  local was_modified, on_disk = vim.bo[bufnr].modified, (uv.fs_stat(path) or {}).mtime
  local ok, inverse = pcall(native.apply_edits, bufnr, step.edits, context.encoding)
  if not ok then
    fail(path, 'cannot be changed: ' .. inverse)
  end
  vim.bo[bufnr].buflisted, context.edited[bufnr] = true, true
  journal[#journal + 1] = {
    bufnr = bufnr,
    obstacle = function()
      return not inverse:fits() and vim.fn.fnamemodify(path, ':~:.') .. ' has changed since' or nil
    end,
    run = function()
      inverse:apply()
      if not was_modified and vim.deep_equal(on_disk, (uv.fs_stat(path) or {}).mtime) then
        vim.bo[bufnr].modified, vim.bo[bufnr].buflisted = false, was_listed
      end
    end,
  }
end

---@param journal vim.lsp.Reversal[]
local function take_back(journal)
  for index = #journal, 1, -1 do
    local ok, failure = pcall(journal[index].run)
    if not ok then
      clients.notify('Cannot take back a part of the edit: ' .. failure, vim.log.levels.ERROR)
    end
  end
end

--- The steps of `edit`, as `documentChanges`.
---@param edit lsp.WorkspaceEdit
---@return table[]
function M.steps(edit)
  local steps = vim.list_extend({}, edit.documentChanges or {})
  for uri, edits in vim.spairs(#steps == 0 and edit.changes or {}) do
    steps[#steps + 1] = { textDocument = { uri = uri }, edits = edits }
  end
  return steps
end

--- Applies all of `edit`, or else nothing and tells the user why.
---@param edit lsp.WorkspaceEdit
---@param encoding string
---@param versions? table<integer, integer> By buffer, the versions for which the edit was made.
---@return boolean applied
---@return string? failure
function M.apply(edit, encoding, versions)
  local journal, context = {}, { encoding = encoding, versions = versions or {}, edited = {} }
  local ok, failure = pcall(function()
    for _, step in ipairs(M.steps(edit)) do
      (perform[step.kind or 'edit'] or error('unknown kind of change: ' .. step.kind, 0))(step, journal, context)
    end
  end)
  if not ok then
    take_back(journal)
    clients.notify('Nothing was changed: ' .. failure, vim.log.levels.ERROR)
  elseif #journal > 0 then
    last_edit = journal
  end
  return ok, failure
end

--- Takes back the last workspace edit in every file that it touched, unless one has changed since.
function M.undo()
  if not last_edit then
    return vim.notify('No workspace edit to take back')
  end
  local seen = {}
  for index = #last_edit, 1, -1 do
    local step = last_edit[index]
    if step.obstacle and not seen[step.bufnr] then
      local obstacle = step.obstacle()
      if obstacle then
        return clients.notify('Nothing was taken back: ' .. obstacle, vim.log.levels.ERROR)
      end
      seen[step.bufnr] = true
    end
  end
  local journal = last_edit
  last_edit = nil
  take_back(journal)
  vim.notify('The last workspace edit was taken back')
end

return M
