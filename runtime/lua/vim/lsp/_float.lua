-- The floating window that shows hover text, signatures and diagnostics.

local api = vim.api
local markdown = require('vim.lsp._markdown')

local M = {}

---@class vim.lsp.util.open_floating_preview.Opts
---@field width? integer
---@field height? integer
---@field max_width? integer
---@field max_height? integer
---@field wrap? boolean
---@field wrap_at? integer
---@field focus_id? string A second call with the same id moves the cursor into the window.
---@field focus? boolean
---@field focusable? boolean
---@field close_events? string[]
---@field offset_x? integer
---@field offset_y? integer
---@field border? string|table
---@field zindex? integer
---@field title? string|table
---@field title_pos? 'left'|'center'|'right'
---@field relative? 'mouse'|'cursor'|'editor'
---@field anchor_bias? 'auto'|'above'|'below'

--- The cells that a border takes on two opposite sides.
---@param opts vim.lsp.util.open_floating_preview.Opts
---@return integer
local function border_size(opts)
  local border = opts.border or vim.o.winborder
  return (border == '' or border == 'none') and 0 or border == 'shadow' and 1 or 2
end

---@param contents string[]
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return integer width
---@return integer height
function M.size(contents, opts)
  opts = opts or {}
  local widths, widest = {}, 0
  for index, line in ipairs(contents) do
    widths[index] = vim.fn.strdisplaywidth((line:gsub('%z', '\n')))
    widest = math.max(widest, widths[index])
  end
  local title = type(opts.title) == 'string' and api.nvim_strwidth(opts.title) or 0
  local room = api.nvim_win_get_width(0) - border_size(opts)
  local width = math.min(opts.width or math.max(widest, title), room, opts.max_width or math.huge)
  width = math.max(width, 1)
  local height = 0
  for _, cells in ipairs(widths) do
    height = height + (opts.wrap_at and math.max(1, math.ceil(cells / math.min(width, opts.wrap_at))) or 1)
  end
  return width, math.max(1, math.min(opts.height or height, opts.max_height or math.huge))
end

--- The configuration of a window next to the cursor, on the side that has room.
---@param width integer
---@param height integer
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return vim.api.keyset.win_config
function M.window_config(width, height, opts)
  opts = opts or {}
  local mouse = opts.relative == 'mouse' and vim.fn.getmousepos()
  local above = (mouse and mouse.winrow or vim.fn.winline()) - 1
  local below = api.nvim_win_get_height(0) - above
  local goes_below = below > above
  if opts.anchor_bias == 'below' then
    goes_below = goes_below or below > height
  elseif opts.anchor_bias == 'above' then
    goes_below = goes_below and above <= height
  end
  local goes_right = (mouse and mouse.wincol or vim.fn.wincol()) + width + (opts.offset_x or 0) <= vim.o.columns
  local title = border_size(opts) > 0 and opts.title or nil
  return {
    relative = (opts.relative == 'mouse' or opts.relative == 'editor') and opts.relative or 'cursor',
    anchor = (goes_below and 'N' or 'S') .. (goes_right and 'W' or 'E'),
    row = (goes_below and 1 or 0) + (opts.offset_y or 0),
    col = (goes_right and 0 or 1) + (opts.offset_x or 0),
    width = width,
    height = math.max(1, math.min(height, (goes_below and below or above) - border_size(opts))),
    style = 'minimal',
    border = opts.border,
    focusable = opts.focusable,
    zindex = opts.zindex or 50,
    title = title,
    title_pos = title and (opts.title_pos or 'center'),
  }
end

--- Moves the cursor into the window that `focus_id` opened for this buffer, or back out of it.
---@param focus_id string
---@return integer? window
local function toggle_focus(focus_id)
  local current = api.nvim_get_current_win()
  if vim.w[current][focus_id] then
    vim.cmd.wincmd('p')
    return current
  end
  for _, window in ipairs(vim.fn.pumvisible() == 0 and api.nvim_tabpage_list_wins(0) or {}) do
    if vim.w[window][focus_id] == api.nvim_get_current_buf() then
      api.nvim_set_current_win(window)
      vim.cmd.stopinsert()
      return window
    end
  end
end

---@param window integer
---@param source integer The buffer that the window is about.
---@param events string[]
local function close_on(window, source, events)
  local group, own = api.nvim_create_augroup('nvim.preview_window_' .. window, {}), api.nvim_win_get_buf(window)
  local close = vim.schedule_wrap(function()
    pcall(api.nvim_win_close, window, true)
  end)
  if #events > 0 then
    api.nvim_create_autocmd(events, { group = group, buffer = source, callback = close })
  end
  api.nvim_create_autocmd('BufEnter', {
    group = group,
    callback = function(event)
      if event.buf ~= source and event.buf ~= own then
        close()
      end
    end,
  })
  api.nvim_create_autocmd('WinClosed', {
    group = group,
    pattern = tostring(window),
    callback = function()
      api.nvim_del_augroup_by_id(group)
      if api.nvim_buf_is_valid(source) and vim.b[source].lsp_floating_preview == window then
        vim.b[source].lsp_floating_preview = nil
      end
    end,
  })
end

--- Shows `contents` next to the cursor until it moves.
---@param contents string[]
---@param syntax? string
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return integer bufnr
---@return integer window
function M.open(contents, syntax, opts)
  vim.validate('contents', contents, 'table')
  vim.validate('syntax', syntax, 'string', true)
  opts = vim.tbl_extend(
    'keep',
    opts or {},
    { wrap = true, close_events = { 'CursorMoved', 'CursorMovedI', 'InsertCharPre' } }
  )
  local focused = opts.focus_id and opts.focus ~= false and opts.focusable ~= false and toggle_focus(opts.focus_id)
  if focused then
    return api.nvim_win_get_buf(focused), focused
  end
  local source = api.nvim_get_current_buf()
  if vim.b[source].lsp_floating_preview then
    pcall(api.nvim_win_close, vim.b[source].lsp_floating_preview, true)
  end

  if not opts.border and vim.o.winborder == '' and require('nerve.ide').is_on('borders') then
    opts.border = 'rounded'
  end
  opts.wrap_at = opts.wrap and (opts.wrap_at or api.nvim_win_get_width(0)) or nil
  local is_markdown = syntax == 'markdown'
  contents = is_markdown and markdown.normalize(contents, { width = M.size(contents, opts) })
    or markdown.trim(contents)
  local bufnr = api.nvim_create_buf(false, true)
  api.nvim_buf_set_lines(bufnr, 0, -1, true, contents)
  local width, height = M.size(contents, opts)
  local window = api.nvim_open_win(bufnr, false, M.window_config(width, height, opts))
  for name, value in pairs({ foldenable = false, wrap = opts.wrap, breakindent = true, smoothscroll = true }) do
    api.nvim_set_option_value(name, value, { win = window, scope = 'local' })
  end
  vim.bo[bufnr].modifiable, vim.bo[bufnr].bufhidden = false, 'wipe'
  vim.keymap.set('n', 'q', '<Cmd>bdelete<CR>', { buffer = bufnr, silent = true, nowait = true })
  vim.w[window].lsp_floating_bufnr, vim.b[source].lsp_floating_preview = source, window
  if opts.focus_id then
    vim.w[window][opts.focus_id] = source
  end
  close_on(window, source, opts.close_events)

  if is_markdown then
    vim.wo[window][0].conceallevel, vim.wo[window][0].concealcursor = 2, 'n'
    vim.bo[bufnr].filetype = 'markdown'
    vim.treesitter.start(bufnr, 'markdown')
    -- The fences of code blocks are hidden and take no room.
    if not opts.height then
      api.nvim_win_set_height(
        window,
        math.min(api.nvim_win_get_height(window), api.nvim_win_text_height(window, {}).all)
      )
    end
  elseif syntax then
    vim.bo[bufnr].syntax = syntax
    local language = vim.treesitter.language.get_lang(syntax)
    if language and vim.treesitter.language.add(language) then
      vim.treesitter.start(bufnr, language)
    end
  end
  return bufnr, window
end

return M
