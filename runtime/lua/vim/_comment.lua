-- The `gc` operator and text object.
local M = {}
local api = vim.api

--- The 'commentstring' at a position: that of the innermost tree-sitter language that has one, or the buffer's.
---@param row integer One-based.
---@param column integer
---@return string
local function template_at(row, column)
  local template = vim.bo.commentstring
  local ok, parser = pcall(function()
    return vim.treesitter.get_parser(0, nil, { error = false })
  end)
  local range = { row - 1, column, row - 1, column + 1 }
  local function descend(tree)
    for _, child in pairs(tree:children()) do
      if child:contains(range) then
        for _, filetype in ipairs(vim.treesitter.language.get_filetypes(child:lang())) do
          local own = vim.filetype.get_option(filetype, 'commentstring')
          template = own ~= '' and own or template
        end
        descend(child)
      end
    end
  end
  if ok and parser then
    descend(parser)
  end
  return template
end

---@class vim._comment.Style
---@field left string
---@field right string
---@field pattern string Matches a commented line, capturing its indent, its body and the blanks after it.

---@return vim._comment.Style?
local function style_at(row, column)
  local template = template_at(row, column)
  local left, right = template:match('^(.-)%%s(.*)$')
  if not left then
    api.nvim_echo({ { "Option 'commentstring' is empty or lacks %s.", 'WarningMsg' } }, true, {})
    return nil
  end
  local pattern = ('^(%%s*)%s(.*)%s(%%s*)$'):format(vim.pesc(vim.trim(left)), vim.pesc(vim.trim(right)))
  return { left = left, right = right, pattern = pattern }
end

---@param line string
---@param style vim._comment.Style
---@return string
local function uncommented(line, style)
  local padded = ('^(%%s*)%s(.*)%s(%%s*)$'):format(vim.pesc(style.left), vim.pesc(style.right))
  local indent, body, trailing = line:match(padded)
  if not indent then
    indent, body, trailing = line:match(style.pattern)
  end
  return not indent and line or body:find('%S') and indent .. body .. trailing or body
end

--- Comments the lines, or uncomments them if all that are not blank are comments.
---@param first integer
---@param last integer
---@param reference? integer[] The position whose language decides the style.
function M.toggle_lines(first, last, reference)
  local style = style_at(unpack(reference or { first, 0 }))
  if not style then
    return
  end
  local lines, all_comments, indent = api.nvim_buf_get_lines(0, first - 1, last, false), true, nil
  for _, line in ipairs(lines) do
    local own = line:match('^(%s*)%S')
    if own then
      indent = indent and #indent <= #own and indent or own
      all_comments = all_comments and line:find(style.pattern) ~= nil
    end
  end
  indent = indent or ''
  for index, line in ipairs(lines) do
    if all_comments then
      lines[index] = uncommented(line, style)
    elseif line:find('%S') then
      lines[index] = indent .. style.left .. line:sub(#indent + 1) .. style.right
    else
      lines[index] = indent .. vim.trim(style.left) .. vim.trim(style.right)
    end
  end
  vim._with({ lockmarks = true }, function()
    api.nvim_buf_set_lines(0, first - 1, last, false, lines)
  end)
end

--- Without an argument, starts the operator; with one, is its 'operatorfunc'.
---@param motion? 'line'|'char'|'block'
---@return string?
function M.operator(motion)
  if not motion then
    vim.o.operatorfunc = "v:lua.require'vim._comment'.operator"
    return 'g@'
  end
  local first, last = api.nvim_buf_get_mark(0, '['), api.nvim_buf_get_mark(0, ']')
  if first[1] < last[1] or first[1] == last[1] and first[2] <= last[2] then
    M.toggle_lines(first[1], last[1], api.nvim_win_get_cursor(0))
  end
end

--- Selects the comment lines around the cursor.
function M.textobject()
  local first, column = unpack(api.nvim_win_get_cursor(0))
  local last, style = first, style_at(first, column)
  local function is_comment(row)
    return row >= 1 and row <= vim.fn.line('$') and vim.fn.getline(row):find(style.pattern)
  end
  if not style or not is_comment(first) then
    return
  end
  while is_comment(first - 1) do
    first = first - 1
  end
  while is_comment(last + 1) do
    last = last + 1
  end
  vim.cmd(('normal! %dGV%dG'):format(first, last))
end

return M
