-- Makes a buffer without changes follow its file. Folders are watched, since programs save by replacing a file.

local api = vim.api

local M = {}

--- Milliseconds for another program to finish writing.
local PAUSE = 100
--- How often a check is tried again while the user is in the middle of something.
local RETRY = 500

--- By folder: its watch, and its buffers by file name.
---@type table<string, { handle: uv.uv_fs_event_t, buffers: table<string, integer> }>
local folders = {}

---@type table<integer, true>
local pending = {}

---@param bufnr integer
local function check(bufnr)
  local mode = api.nvim_get_mode()
  if mode.mode ~= 'n' and mode.mode ~= 'nt' and mode.mode ~= 't' or mode.blocking or vim.fn.getcmdwintype() ~= '' then
    return vim.defer_fn(function()
      check(bufnr)
    end, RETRY)
  end
  pending[bufnr] = nil
  -- A buffer with changes, or whose file is gone, would ask a question. That waits for the usual moments.
  if api.nvim_buf_is_loaded(bufnr) and not vim.bo[bufnr].modified and vim.uv.fs_stat(api.nvim_buf_get_name(bufnr)) then
    api.nvim_buf_call(bufnr, function()
      if vim.o.autoread then
        vim.cmd('silent! checktime ' .. bufnr)
      end
    end)
  end
end

---@param folder string
---@return table?
local function start(folder)
  local entry = { handle = vim.uv.new_fs_event(), buffers = {} }
  local started = entry.handle:start(folder, {}, function(_, name)
    local bufnr = entry.buffers[name]
    if bufnr and not pending[bufnr] then
      pending[bufnr] = true
      vim.defer_fn(function()
        check(bufnr)
      end, PAUSE)
    end
  end)
  return started and entry or entry.handle:close()
end

---@param bufnr integer
function M.watch(bufnr)
  local is_file = api.nvim_buf_is_loaded(bufnr) and vim.bo[bufnr].buftype == ''
  local path = is_file and vim.uv.fs_realpath(api.nvim_buf_get_name(bufnr))
  if not path then
    return
  end
  local folder, name = vim.fs.dirname(path), vim.fs.basename(path)
  local entry = folders[folder] or start(folder)
  folders[folder] = entry
  if entry and entry.buffers[name] ~= bufnr then
    entry.buffers[name] = bufnr
    api.nvim_create_autocmd('BufUnload', {
      buffer = bufnr,
      once = true,
      callback = function()
        entry.buffers[name] = nil
        if not next(entry.buffers) and folders[folder] == entry then
          entry.handle:close()
          folders[folder] = nil
        end
      end,
    })
  end
end

return M
