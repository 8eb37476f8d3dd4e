-- The menu of `gra` and the question of `grn`, in windows at the cursor.

local api = vim.api
local native = require('nerve.lsp')

local M = {}

local namespace = api.nvim_create_namespace('nerve.ide.prompts')

---@param lines string[]
---@param config vim.api.keyset.win_config
---@param enter boolean
---@return integer bufnr
---@return integer window
local function open(lines, config, enter)
  local bufnr = api.nvim_create_buf(false, true)
  api.nvim_buf_set_lines(bufnr, 0, -1, true, lines)
  vim.bo[bufnr].bufhidden = 'wipe'
  config.border = vim.o.winborder == '' and 'rounded' or nil
  local window = api.nvim_open_win(bufnr, enter, config)
  vim.wo[window][0].wrap, vim.wo[window][0].foldenable = false, false
  return bufnr, window
end

--- A function that closes a prompt, returns to the window that it came from, and passes the answer on. It works once.
---@param bufnr integer
---@param windows fun(): integer[]
---@param origin integer
---@param done function
---@return function
local function finisher(bufnr, windows, origin, done)
  local is_finished = false
  local function finish(...)
    if not is_finished then
      is_finished = true
      if api.nvim_get_current_buf() == bufnr then
        pcall(api.nvim_set_current_win, origin)
      end
      for _, window in ipairs(windows()) do
        pcall(api.nvim_win_close, window, true)
      end
      done(...)
    end
  end
  api.nvim_create_autocmd({ 'BufLeave', 'BufWipeout' }, {
    buffer = bufnr,
    callback = vim.schedule_wrap(function()
      finish()
    end),
  })
  return finish
end

--- What a code action would change, as the lines of a diff.
---@param action lsp.CodeAction|lsp.Command
---@param context { client_id: integer, bufnr: integer }
---@return string[]
local function describe(action, context)
  local lines, client = {}, vim.lsp.get_client_by_id(context.client_id)
  local function name(uri)
    return vim.fn.fnamemodify(vim.uri_to_fname(uri), ':~:.')
  end
  for _, step in ipairs(client and action.edit and require('vim.lsp._workspace_edit').steps(action.edit) or {}) do
    if step.kind then
      lines[#lines + 1] = ('%s %s'):format(
        step.kind,
        step.uri and name(step.uri) or name(step.oldUri) .. ' → ' .. name(step.newUri)
      )
    else
      local path = vim.uri_to_fname(step.textDocument.uri)
      local old = vim.fn.bufloaded(path) == 1 and vim.fn.getbufline(vim.fn.bufadd(path), 1, '$')
        or vim.F.npcall(vim.fn.readfile, path)
        or {}
      old = table.concat(old, '\n') .. '\n'
      local new = vim.F.npcall(native.edited_text, old, step.edits, client.offset_encoding) or old
      lines[#lines + 1] = path ~= api.nvim_buf_get_name(context.bufnr) and name(step.textDocument.uri) or nil
      for line in vim.gsplit(vim.diff(old, new, { ctxlen = 1 }), '\n', { trimempty = true }) do
        lines[#lines + 1] = not line:find('^@@') and line or #lines > 1 and '…' or nil
      end
    end
  end
  return lines[1] and lines or { action.disabled and action.disabled.reason or 'The server makes this change itself.' }
end

--- A numbered menu with the diff of the selected action. Digits, `j` and `k` select, Enter applies, Escape leaves.
---@param choices vim.lsp.CodeActionChoice[]
---@param opts { format_item: fun(choice: vim.lsp.CodeActionChoice): string }
---@param on_choice fun(choice: vim.lsp.CodeActionChoice?, index: integer?)
function M.select(choices, opts, on_choice)
  local lines, width, origin = {}, 44, api.nvim_get_current_win()
  for index, choice in ipairs(choices) do
    lines[index] = (' %d: %s '):format(index, opts.format_item(choice))
    width = math.max(width, api.nvim_strwidth(lines[index]))
  end
  width = math.min(width, vim.o.columns - 2)
  local row, height =
    vim.fn.win_screenpos(0)[1] + vim.fn.winline() - 1, math.max(1, math.min(#lines, 9, vim.o.lines - 4))
  -- The messages under the line stay in sight, if they are few.
  local next_row = vim.fn.line('.') < vim.fn.line('$') and vim.fn.screenpos(0, vim.fn.line('.') + 1, 1).row - 1 or row
  local below = next_row > row and next_row <= row + 4 and next_row or row
  local column = math.min(vim.fn.win_screenpos(0)[2] + vim.fn.wincol() - 3, vim.o.columns - width - 2)
  local is_below = below <= vim.o.lines / 2 or vim.o.lines - below >= height + 10
  local top = is_below and below or math.max(row - height - 3, 0)
  local place =
    { relative = 'editor', row = top, col = math.max(column, 0), width = width, height = height, style = 'minimal' }
  vim.cmd('normal! \27')
  local bufnr, menu = open(lines, vim.deepcopy(place), true)
  vim.bo[bufnr].modifiable, vim.wo[menu][0].cursorline, vim.wo[menu][0].winhighlight =
    false, true, 'CursorLine:PmenuSel'
  local preview, typed, diffs = nil, '', {}
  local finish = finisher(bufnr, function()
    return { menu, preview }
  end, origin, on_choice)

  local function show_diff(index)
    local room = is_below and vim.o.lines - top - height - 6 or top - 2
    if not api.nvim_win_is_valid(menu) or api.nvim_win_get_cursor(menu)[1] ~= index or room < 1 then
      return
    end
    pcall(api.nvim_win_close, preview, true)
    local diff, wide = diffs[index], 0
    for _, line in ipairs(diff) do
      wide = math.max(wide, vim.fn.strdisplaywidth(line))
    end
    local config =
      vim.tbl_extend('force', place, { height = math.min(#diff, room), focusable = false, noautocmd = true })
    config.row, config.width =
      is_below and top + height + 2 or top - config.height - 2, math.min(math.max(width, wide), vim.o.columns - 2)
    config.col = math.min(config.col, vim.o.columns - config.width - 2)
    local diff_bufnr
    diff_bufnr, preview = open(diff, config, false)
    for number, line in ipairs(diff) do
      local group = ({ ['+'] = 'Added', ['-'] = 'Removed', [' '] = 'NormalFloat' })[line:sub(1, 1)] or 'Comment'
      api.nvim_buf_set_extmark(diff_bufnr, namespace, number - 1, 0, { end_col = #line, hl_group = group })
    end
  end
  local function follow_cursor()
    local index = api.nvim_win_get_cursor(menu)[1]
    if diffs[index] then
      return show_diff(index)
    end
    require('vim.lsp._code_action').resolve(choices[index], function(action)
      diffs[index] = describe(action, choices[index].ctx)
      show_diff(index)
    end)
  end
  api.nvim_create_autocmd('CursorMoved', { buffer = bufnr, callback = follow_cursor })

  local function map(keys, action)
    vim.keymap.set('n', keys, action, { buffer = bufnr, nowait = true })
  end
  for digit = 0, 9 do
    map(tostring(digit), function()
      typed = choices[tonumber(typed .. digit)] and typed .. digit or tostring(digit)
      vim.fn.cursor(choices[tonumber(typed)] and tonumber(typed) or vim.fn.line('.'), 1)
    end)
  end
  map('<CR>', function()
    finish(choices[vim.fn.line('.')], vim.fn.line('.'))
  end)
  for _, keys in ipairs({ '<Esc>', 'q', '<C-c>' }) do
    map(keys, function()
      finish()
    end)
  end
  follow_cursor()
end

--- Asks for a line of text, with all the keys of Insert mode. Enter accepts it, Escape leaves.
---@param opts { prompt: string, default?: string }
---@param on_confirm fun(text: string?)
function M.input(opts, on_confirm)
  local origin, default = api.nvim_get_current_win(), opts.default or ''
  local width = math.min(api.nvim_strwidth(opts.prompt .. default) + 24, vim.o.columns - 2)
  local bufnr, window =
    open({ default }, vim.lsp.util.make_floating_popup_options(width, 1, { border = 'rounded' }), true)
  api.nvim_buf_set_extmark(
    bufnr,
    namespace,
    0,
    0,
    { virt_text = { { opts.prompt, 'Question' } }, virt_text_pos = 'inline', right_gravity = false }
  )
  local finish = finisher(bufnr, function()
    return { window }
  end, origin, on_confirm)
  vim.keymap.set('n', '<CR>', function()
    finish(vim.trim(api.nvim_buf_get_lines(bufnr, 0, 1, true)[1]))
  end, { buffer = bufnr })
  vim.keymap.set('n', '<Esc>', function()
    finish()
  end, { buffer = bufnr })
  for keys, then_keys in pairs({ ['<CR>'] = '<CR>', ['<Esc>'] = '<Esc>', ['<C-c>'] = '<Esc>' }) do
    vim.keymap.set('i', keys, '<C-\\><C-n>' .. then_keys, { buffer = bufnr, remap = true })
  end
  vim.cmd('startinsert!')
end

return M
