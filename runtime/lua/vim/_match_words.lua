-- `%` and `g%` between the words of a block, such as `if`, `else` and `end`.
--
-- `b:match_words` has the blocks between commas, and in each the patterns of its words between colons. `\1` in a
-- later word stands for the first group of the opening one.
local M = {}
local fn = vim.fn

---@param text string
---@param separator string
---@return string[]
local function split(text, separator)
  return vim.tbl_map(function(part)
    return (part:gsub('\1', separator))
  end, vim.split(text:gsub('\\' .. separator, '\1'), separator, { plain = true }))
end

--- The block with the first word that ends after the cursor, the index of that word, its column and its first group.
---@return { words: string[], index: integer, column: integer, group: string }?
local function word_at_cursor()
  local line, cursor, best = fn.getline('.'), fn.col('.') - 1, nil
  local bracket = fn.match(line, '[][(){}]', cursor)
  for _, block in ipairs(split(vim.b.match_words or '', ',')) do
    local words = split(block, ':')
    local group = words[1]:match('\\%(.-\\%)') or ''
    for index, word in ipairs(#words > 1 and words or {}) do
      local pattern, found = '\\C' .. word:gsub('\\1', (group:gsub('%%', '%%%%'))), { '', 0, 0 }
      local count = 0
      while found[2] >= 0 and found[3] <= cursor do
        count = count + 1
        found = fn.matchstrpos(line, pattern, 0, count)
      end
      if found[3] > cursor and (bracket < 0 or found[2] <= bracket) and (not best or found[2] < best.column) then
        best = { words = words, index = index, column = found[2], group = fn.matchlist(line, pattern, 0, count)[2] }
      end
    end
  end
  return best
end

--- Whether the cursor is in a comment or string, as far as a parser knows.
---@return boolean
local function is_in_text()
  local ok, node = pcall(vim.treesitter.get_node)
  return ok and node ~= nil and (node:type():find('comment') or node:type():find('string')) ~= nil
end

---@param backward boolean
function M.jump(backward)
  local word = word_at_cursor()
  if not word then
    return
  end
  local patterns, group = {}, fn.escape(word.group or '', '\\.*$^~['):gsub('%%', '%%%%')
  for index, pattern in ipairs(word.words) do
    local is_named = index == 1 and table.concat(word.words):find('\\1')
    patterns[index] = '\\C' .. pattern:gsub(is_named and '\\%(.-\\%)' or '\\1', group, 1):gsub('\\%(', '\\%%(')
  end
  local origin, middle = fn.getcurpos(), table.concat(patterns, '\\|', 2, #patterns - 1)
  -- From the last word in a direction, the jump goes round to the other end.
  if word.index == (backward and 1 or #patterns) then
    backward, middle = not backward, ''
  end
  vim.cmd("normal! m'")
  fn.cursor(0, word.column + 1)
  local skip = not is_in_text() and is_in_text or ''
  if fn.searchpair(patterns[1], middle, patterns[#patterns], backward and 'bW' or 'W', skip) <= 0 then
    fn.setpos('.', origin)
  end
end

--- Goes to the start or end of the innermost block or pair of brackets around the cursor.
---@param backward boolean
---@return boolean moved
local function to_unmatched(backward)
  local starts, ends = { '[[({]' }, { '[])}]' }
  for _, block in ipairs(split(vim.b.match_words or '', ',')) do
    local words = split(block, ':')
    if #words > 1 then
      local group = (words[1]:match('\\%(.-\\%)') or ''):gsub('%%', '%%%%')
      table.insert(starts, (words[1]:gsub('\\%(', '\\%%(')))
      table.insert(ends, (words[#words]:gsub('\\1', group):gsub('\\%(', '\\%%(')))
    end
  end
  local start, stop = '\\C' .. table.concat(starts, '\\|'), table.concat(ends, '\\|')
  return fn.searchpair(start, '', stop, backward and 'bsW' or 'sW', not is_in_text() and is_in_text or '') > 0
end

--- `[%` and `]%`, with a count.
---@param backward boolean
function M.leave(backward)
  for _ = 1, vim.v.count1 do
    to_unmatched(backward)
  end
end

--- `a%`: selects the block around the cursor.
function M.select()
  vim.cmd('normal! \27')
  if to_unmatched(true) then
    vim.cmd('normal! v')
    if to_unmatched(false) and fn.getline('.'):find('^%w%w', fn.col('.')) then
      vim.cmd('normal! e')
    end
  end
end

--- Maps `%`, `g%`, `[%`, `]%` and `a%` in the current buffer, unless the user has mapped them.
function M.attach()
  local others = { ['[%'] = 'leave(true)', [']%'] = 'leave(false)', ['a%'] = 'select()' }
  for key, call in pairs(others) do
    local modes = key == 'a%' and { 'x', 'o' } or { 'n', 'x', 'o' }
    if fn.maparg(key, 'x') == '' then
      local command = ("<Cmd>lua require('vim._match_words').%s<CR>"):format(call)
      vim.keymap.set(modes, key, command, { buffer = true, desc = 'Go to or select the enclosing block' })
    end
  end
  for key, backward in pairs({ ['%'] = false, ['g%'] = true }) do
    for mode in (fn.maparg(key, 'n') == '' and 'nxo' or ''):gmatch('.') do
      vim.keymap.set(mode, key, function()
        if vim.v.count > 0 or not word_at_cursor() then
          return '%'
        end
        local jump = ("<Cmd>lua require('vim._match_words').jump(%s)<CR>"):format(backward)
        return fn.mode(1) == 'no' and 'v' .. jump or jump
      end, { buffer = true, expr = true, desc = 'Go to the matching word or bracket' })
    end
  end
end

return M
