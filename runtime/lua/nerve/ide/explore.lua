-- :Explore, which shows a folder as a list.

local api = vim.api

local M = {}

---@param path string
local function edit(path)
  vim.cmd.edit(vim.fn.fnameescape(path))
end

--- Opens `folder` with the cursor on the entry for `path`.
---@param folder string
---@param path string
local function show(folder, path)
  edit(folder)
  local name = vim.fs.basename(path)
  for row, line in ipairs(api.nvim_buf_get_lines(0, 0, -1, true)) do
    if line == name or line == name .. '/' then
      return vim.fn.cursor(row, 1)
    end
  end
end

--- Runs `:Explore`. Without a folder it shows that of the current file.
---@param arguments string[]
function M.explore(arguments)
  local current = api.nvim_buf_get_name(0):gsub('(.)/$', '%1')
  show(
    arguments[1] and vim.fs.normalize(arguments[1])
      or current:find('^/') and vim.fs.dirname(current)
      or vim.fn.getcwd(),
    current
  )
end

--- Fills the buffer of a folder with its entries, folders first.
---@param bufnr integer
function M.fill(bufnr)
  local folder, folders, files = api.nvim_buf_get_name(bufnr):gsub('(.)/$', '%1'), {}, {}
  for name, kind in vim.fs.dir(folder) do
    local is_folder = kind == 'directory' or kind ~= 'file' and vim.fn.isdirectory(vim.fs.joinpath(folder, name)) == 1
    table.insert(is_folder and folders or files, is_folder and name .. '/' or name)
  end
  table.sort(folders)
  table.sort(files)
  local entries, options = vim.list_extend(vim.list_extend({ '../' }, folders), files), vim.bo[bufnr]
  options.buftype, options.swapfile, options.buflisted, options.readonly, options.modifiable =
    'nowrite', false, false, false, true
  api.nvim_buf_set_lines(
    bufnr,
    0,
    -1,
    true,
    vim.tbl_map(function(name)
      return (name:gsub('\n', '\0'))
    end, entries)
  )
  options.modifiable, options.modified, options.filetype = false, false, 'directory'
  local namespace = api.nvim_create_namespace('nerve.ide.explore')
  api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
  api.nvim_buf_set_extmark(bufnr, namespace, 0, 0, { end_row = #folders + 1, hl_group = 'Directory', strict = false })
  local hint = { { 'Enter open  - up  % new file  d new folder  R move  D delete', 'Comment' } }
  api.nvim_buf_set_extmark(bufnr, namespace, 0, 0, { virt_text = hint, virt_text_pos = 'eol_right_align' })

  local function map(keys, description, action)
    vim.keymap.set('n', keys, action, { buffer = bufnr, desc = description, nowait = true })
  end
  local function go_up()
    show(vim.fs.dirname(folder), folder)
  end
  local function ask(prompt, name, action)
    local default = vim.fs.joinpath(vim.fn.fnamemodify(folder, ':~:.'), name):gsub('^%./', '')
    vim.ui.input({ prompt = prompt, default = default, completion = 'file' }, function(path)
      if path and path ~= default and path ~= '' then
        action(vim.fs.normalize(path))
        M.fill(bufnr)
      end
    end)
  end
  map('-', 'Go to the parent folder', go_up)
  map('<CR>', 'Open the entry', function()
    if vim.fn.line('.') == 1 then
      return go_up()
    end
    edit(vim.fs.joinpath(folder, entries[vim.fn.line('.')]))
  end)
  map('%', 'Edit a new file', function()
    ask('New file: ', '', function(path)
      if vim.uv.fs_stat(path) or require('vim.lsp._files').create(path) then
        edit(path)
      end
    end)
  end)
  map('d', 'Make a folder', function()
    ask('New folder: ', '', function(path)
      vim.fn.mkdir(path, 'p')
    end)
  end)
  map('R', 'Move the entry', function()
    local name = entries[vim.fn.line('.')]:gsub('/$', '')
    if name ~= '..' then
      ask('Move to: ', name, function(path)
        local target = vim.fn.isdirectory(path) == 1 and vim.fs.joinpath(path, name) or path
        require('vim.lsp._files').rename(vim.fs.joinpath(folder, name), target)
      end)
    end
  end)
  map('D', 'Delete the entry', function()
    local name = entries[vim.fn.line('.')]
    if name ~= '../' and vim.fn.confirm(('Delete %s?'):format(name), '&Yes\n&No', 2) == 1 then
      require('vim.lsp._files').delete(vim.fs.joinpath(folder, name))
      M.fill(bufnr)
    end
  end)
end

return M
