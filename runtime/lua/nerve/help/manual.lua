-- Sets a Markdown page of the manual as a help file.

local WIDTH, TERM_WIDTH = 78, 24

--- The cells of text in a help window, where the marks of code, links and tags are hidden.
---@param text string
---@return integer
local function width_of(text)
  return vim.api.nvim_strwidth((text:gsub('`', ''):gsub('|([%w-]+)|', '%1'):gsub('%*(:%a+)%*', '%1')))
end

---@param text string
---@return string
local function inline(text)
  text = text:gsub('%*%*(.-)%*%*', '%1'):gsub('\\|', '|'):gsub('!%b[]%b()', '')
  return (
    text:gsub('%[([^%]]+)%]%(([^ )]+)%)', function(label, target)
      local page = target:match('^([%w-]+)%.md')
      local is_bare = label:gsub('%.md$', '') == page
      return not page and label or is_bare and '|' .. page .. '|' or ('%s (|%s|)'):format(label, page)
    end)
  )
end

--- Adds wrapped text to `lines`. Code stays in one piece.
---@param lines string[]
---@param start string What the first line starts with.
---@param indent integer Of the later lines.
---@param text string
local function wrap(lines, start, indent, text)
  local line, is_empty = start, true
  local joined = inline(text):gsub('`[^`]*`', function(code)
    return (code:gsub(' ', '\1'))
  end)
  for word in joined:gmatch('%S+') do
    word = word:gsub('\1', ' ')
    if not is_empty and width_of(line .. ' ' .. word) > WIDTH then
      lines[#lines + 1], line, is_empty = line, (' '):rep(indent), true
    end
    line, is_empty = line .. (is_empty and '' or ' ') .. word, false
  end
  lines[#lines + 1] = line
end

--- Adds the tags of the commands that a heading or a first column names.
---@param lines string[]
---@param text string
local function add_tags(lines, text)
  for command in text:gmatch('`(:%u%a+)') do
    lines[#lines + 1] = ('%' .. WIDTH + 2 .. 's'):format('*' .. command .. '*')
  end
end

---@param row string
---@return string[]
local function cells_of(row)
  return vim.tbl_map(function(cell)
    return (vim.trim(cell):gsub('\2', '|'))
  end, vim.split(row:gsub('\\|', '\2'):match('^|(.-)|?%s*$'), '|', { plain = true }))
end

--- Adds a table as a list of terms. The columns after the second are named by their headings.
---@param lines string[]
---@param rows string[]
local function add_table(lines, rows)
  local headings = cells_of(rows[1])
  for index = 3, #rows do
    local cells = cells_of(rows[index])
    add_tags(lines, cells[1])
    local term, start = inline(cells[1]), (' '):rep(TERM_WIDTH)
    if width_of(term) < TERM_WIDTH - 1 then
      start = term .. (' '):rep(TERM_WIDTH - width_of(term))
    else
      wrap(lines, '', 2, cells[1])
    end
    for column = 2, #cells do
      if cells[column] ~= '' or start:find('%S') then
        wrap(lines, start, TERM_WIDTH, (column > 2 and (headings[column] or '') .. ': ' or '') .. cells[column])
        start = (' '):rep(TERM_WIDTH)
      end
    end
  end
end

---@param name string
---@param markdown string[]
---@return string[]
return function(name, markdown)
  local lines, at = { ('*%s*  %s'):format(name, (markdown[1] or ''):match('^#* *(.*)')) }, 2
  --- Takes the lines from the present one on, for as long as they match.
  local function take(pattern)
    local first = at
    repeat
      at = at + 1
    until not (markdown[at] or ''):find(pattern) or markdown[at]:find('^%d+%. ') or markdown[at]:find('^```')
    return vim.list_slice(markdown, first, at - 1)
  end
  while markdown[at] do
    local line = markdown[at]
    if line:find('^```') then
      lines[lines[#lines] == '' and #lines or #lines + 1] = '>' .. line:match('%l*$')
      at = at + 1
      while markdown[at] and not markdown[at]:find('^```') do
        lines[#lines + 1], at = '    ' .. markdown[at], at + 1
      end
      lines[#lines + 1], at = '<', at + 1
    elseif line:find('^#') then
      vim.list_extend(lines, { ('='):rep(WIDTH), (line:gsub('^#* *', '')) })
      add_tags(lines, line)
      at = at + 1
    elseif line:find('^|') then
      add_table(lines, take('^|'))
    elseif line:find('%S') then
      local bullet = line:match('^%- ') or line:match('^%d+%. ') or ''
      wrap(lines, bullet, #bullet, table.concat(take('^[^#|-]'), ' '):sub(#bullet + 1))
    else
      lines[#lines + 1], at = '', at + 1
    end
  end
  return lines
end
