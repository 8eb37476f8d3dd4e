-- vim.inspect_pos() and :Inspect: what colours a position.

local api = vim.api

local M = {}

--- Adds the group that `item.hl_group` finally links to.
---@param item table
---@return table
local function with_link(item)
  if item.hl_group then
    item.hl_group_link = vim.fn.synIDattr(vim.fn.synIDtrans(api.nvim_get_hl_id_by_name(item.hl_group)), 'name')
  end
  return item
end

--- The highlights and extmarks at a position, by default the cursor's.
---@param bufnr? integer
---@param row? integer Zero-based, by default the cursor's.
---@param col? integer
---@param filter? { syntax?: boolean, treesitter?: boolean, semantic_tokens?: boolean, extmarks?: boolean|'all' }
---@return table items With `buffer`, `row`, `col`, and a list for each field of `filter`.
function M.inspect_pos(bufnr, row, col, filter)
  bufnr, filter = (bufnr or 0) == 0 and api.nvim_get_current_buf() or bufnr, filter or {}
  if not row or not col then
    local window = bufnr == api.nvim_get_current_buf() and 0 or vim.fn.bufwinid(bufnr)
    assert(window ~= -1, 'row/col is required for buffers not visible in a window')
    row, col = unpack(api.nvim_win_get_cursor(window))
    row = row - 1
  end
  local items =
    { buffer = bufnr, row = row, col = col, treesitter = {}, syntax = {}, semantic_tokens = {}, extmarks = {} }
  for _, found in ipairs(filter.treesitter ~= false and vim.treesitter.get_captures_at_pos(bufnr, row, col) or {}) do
    found.hl_group = ('@%s.%s'):format(found.capture, found.lang)
    table.insert(items.treesitter, with_link(found))
  end
  api.nvim_buf_call(bufnr, function()
    for _, id in
      ipairs(filter.syntax ~= false and vim.fn.exists('*synstack') == 1 and vim.fn.synstack(row + 1, col + 1) or {})
    do
      table.insert(items.syntax, with_link({ hl_group = vim.fn.synIDattr(id, 'name') }))
    end
  end)
  local names = {}
  for name, id in pairs(api.nvim_get_namespaces()) do
    names[id] = name
  end
  for _, mark in
    ipairs(api.nvim_buf_get_extmarks(bufnr, -1, { row, col }, { row, col }, { details = true, overlap = true }))
  do
    local opts = with_link(mark[4])
    local item =
      { id = mark[1], row = mark[2], col = mark[3], opts = opts, ns_id = opts.ns_id, ns = names[opts.ns_id] or '' }
    item.end_row, item.end_col = opts.end_row or item.row, opts.end_col or item.col
    local kind = item.ns:find('^nvim%.lsp%.semantic_tokens') and 'semantic_tokens' or 'extmarks'
    local has_ended = opts.end_row and item.end_row == row and item.end_col == col
    if filter[kind] == 'all' or filter[kind] ~= false and opts.hl_group and not has_ended then
      table.insert(items[kind], item)
    end
  end
  return items
end

--- Shows what `inspect_pos()` finds.
---@param bufnr? integer
---@param row? integer
---@param col? integer
---@param filter? table
function M.show_pos(bufnr, row, col, filter)
  local items, chunks = M.inspect_pos(bufnr, row, col, filter), {}
  local titles =
    { treesitter = 'Treesitter', semantic_tokens = 'Semantic Tokens', syntax = 'Syntax', extmarks = 'Extmarks' }
  for _, kind in ipairs({ 'treesitter', 'semantic_tokens', 'syntax', 'extmarks' }) do
    chunks[#chunks + 1] = items[kind][1] and { (chunks[1] and '\n\n' or '') .. titles[kind], 'Title' }
    for _, item in ipairs(items[kind]) do
      local style = item.opts or item
      vim.list_extend(chunks, { { '\n  - ' }, { style.hl_group or '', style.hl_group } })
      if style.hl_group_link ~= style.hl_group then
        vim.list_extend(chunks, { { ' links to ', 'MoreMsg' }, { style.hl_group_link, style.hl_group_link } })
      end
      local priority = style.priority or item.metadata and (item.metadata.priority or vim.hl.priorities.treesitter)
      local origin = item.lang and '   language: ' .. item.lang or kind == 'extmarks' and '   ' .. item.ns or ''
      chunks[#chunks + 1] = { (priority and '   priority: ' .. priority or '') .. origin, 'Comment' }
    end
  end
  local nothing = ('No items found at position %d,%d in buffer %d'):format(items.row, items.col, items.buffer)
  api.nvim_echo(chunks[1] and chunks or { { nothing } }, false, {})
end

return M
