-- A small 'indentexpr' for many languages. A line starts from the statement before it, and moves in or out with
-- brackets and with the language's words for blocks.
local M = {}
local fn = vim.fn

--- How far back to look for an opening bracket.
local REACH = 200

---@class vim.filetype.IndentRules
---@field comment string A pattern for the start of a line comment.
---@field opens? string[] Patterns of code after which the next line goes in.
---@field closes? string[] Patterns of code that goes out.
---@field ends? string[] Patterns of code after which the next line goes out.
---@field balance? fun(code: string): integer How many blocks of words a line opens, less those that it closes.

---@param list string
---@return string[]
local function starts(list)
  return vim.tbl_map(function(word)
    return '^%s*' .. word .. '%f[^%w_]'
  end, vim.split(list, ' '))
end

---@param code string
---@param pattern string
---@return integer
local function count(code, pattern)
  return select(2, code:gsub(pattern, ''))
end

---@param opening string
---@param closing string
---@return fun(code: string): integer
local function words(opening, closing)
  return function(code)
    local depth = 0
    for word in code:gmatch('[%w_.]+') do
      word = ' ' .. word .. ' '
      depth = math.max(0, depth + (opening:find(word, 1, true) and 1 or closing:find(word, 1, true) and -1 or 0))
    end
    return depth
  end
end

local BRACES = { comment = '//' }
local CASES = { comment = '//', opens = { '^%s*case .*:$', '^%s*default:$' } }
local TAGS = {
  comment = '<!%-%-',
  closes = { '^%s*</' },
  balance = function(code)
    local void = 0
    for tag in ('area base br col embed hr img input link meta source track wbr'):gmatch('%S+') do
      void = void + count(code, '<' .. tag .. '%f[%W][^>]-%f[/>]>')
    end
    return count(code, '<%a') - void - count(code, '/>') - count(code:gsub('^%s*</', ''), '</')
  end,
}
local SHELL = {
  comment = '%f[%S]#',
  balance = words(' then do case ', ' fi done esac '),
  opens = { '^%s*else$', '^[^(]*%)$' },
  closes = starts('fi done esac else elif'),
  ends = { '^%s*;;$' },
}
local ENDS = {
  comment = '#',
  opens = vim.list_extend(
    starts('def class module if unless while until for case begin else elsif elseif when rescue ensure function try'),
    { '%f[%w]do$', '%f[%w]do |.*|$' }
  ),
  closes = starts('end else elsif elseif when rescue ensure catch finally'),
}

---@type table<string, vim.filetype.IndentRules>
local RULES = {
  lua = {
    comment = '%-%-',
    balance = words(' function then do repeat else ', ' end until '),
    closes = starts('end else elseif until'),
  },
  python = {
    comment = '#',
    opens = { ':$' },
    ends = starts('return raise break continue pass'),
  },
  vim = {
    comment = '^%s*"',
    opens = starts('if elseif else for while try catch finally fun?c?t?i?o?n?'),
    closes = starts('end%l* else elseif catch finally'),
  },
  yaml = { comment = '%f[%S]#', opens = { ':$', ': [|>][+-]?$', '^%s*%- [%w_-]+: ' } },
  make = { comment = '#', opens = { '^[^%s=]+%s*:[^=]*$' } },
  go = { comment = '//', opens = CASES.opens, closes = CASES.opens },
}
for filetypes, rules in pairs({
  ['sh zsh bash'] = SHELL,
  ['html xhtml xml xslt svg svelte vue astro'] = TAGS,
  ['pyrex bzl gdscript mojo snakemake'] = RULES.python,
  cmake = {
    comment = '#',
    opens = starts('if elseif else foreach while function macro'),
    closes = starts('end%l+ else%l*'),
  },
  ['matlab octave'] = {
    comment = '%%',
    opens = starts('if elseif else for while switch case otherwise try catch'),
    closes = starts('end%l* else elseif catch'),
  },
  ['verilog systemverilog'] = {
    comment = '//',
    balance = words(' begin case ', ' end endcase '),
    closes = starts('end endcase'),
  },
  ['ruby elixir fish julia'] = ENDS,
  ['javascript javascriptreact typescript typescriptreact dart php'] = CASES,
  ['perl nix hcl terraform graphql r awk tcl nginx meson ps1'] = { comment = '#' },
}) do
  for filetype in filetypes:gmatch('%S+') do
    RULES[filetype] = rules
  end
end

--- A line without its comment, and with the insides of its strings blanked.
---@param row integer
---@param rules vim.filetype.IndentRules
---@return string
local function code_of(row, rules)
  local function blank(text)
    return ('_'):rep(#text)
  end
  local code = fn.getline(row):gsub('\\.', blank):gsub('"[^"]*"', blank)
  code = code:gsub(vim.bo.filetype == 'rust' and "'.'" or "'[^']*'", blank):gsub('/%*.-%*/', blank)
  return (code:sub(1, (code:find(rules.comment) or 0) - 1):gsub('%s+$', ''))
end

---@param code string
---@param patterns? string[]
---@return boolean
local function matches(code, patterns)
  return vim.iter(patterns or {}):any(function(pattern)
    return code:find(pattern) ~= nil
  end)
end

--- Goes back from a place over whole brackets. Gives the innermost bracket that is open there; or, with
--- `within_statement`, stops at the first row that starts outside the brackets passed.
---@param row integer
---@param limit integer The last column of `row` to look at.
---@param rules vim.filetype.IndentRules
---@param within_statement? boolean
---@return integer row
---@return integer? column
local function look_back(row, limit, rules, within_statement)
  local closed = 0
  for at = row, math.max(1, row - REACH), -1 do
    local code = code_of(at, rules)
    for column = at == row and math.min(limit, #code) or #code, 1, -1 do
      local character = code:sub(column, column)
      closed = closed + (character:find('[)%]}]') and 1 or character:find('[([{]') and -1 or 0)
      if closed < 0 then
        return at, column
      end
    end
    if closed == 0 and within_statement then
      return at
    end
  end
  return row
end

--- The indent of the statement that a bracket is part of.
---@param row integer
---@param column? integer
---@param rules vim.filetype.IndentRules
---@return integer
local function indent_around(row, column, rules)
  while column do
    row, column = look_back(row, column - 1, rules, true)
  end
  return fn.indent(row)
end

--- In Python, a line such as `else:` lines up with the nearest block above that is not deeper than itself.
---@param row integer
---@param rules vim.filetype.IndentRules
---@param deepest integer
---@return integer
local function python_branch(row, rules, deepest)
  local openers = starts('if elif for while try except')
  for at = row - 1, math.max(1, row - REACH), -1 do
    if fn.indent(at) <= deepest and matches(code_of(at, rules), openers) then
      return fn.indent(at)
    end
  end
  return -1
end

--- The indent of line `v:lnum`.
---@return integer
function M.compute()
  local row, filetype = vim.v.lnum, vim.bo.filetype
  local rules, step, previous = RULES[filetype] or BRACES, fn.shiftwidth(), fn.prevnonblank(row - 1)
  local code, text = code_of(row, rules), fn.getline(previous)
  if previous == 0 then
    return 0
  elseif rules.comment == '//' and (text:find('^%s*/%*') or text:find('^%s*%*%f[%s%z/]')) then
    local inset = text:find('^%s*/%*') and 1 or 0
    return fn.indent(previous) + inset - (text:find('%*/%s*$') and 1 or 0)
  elseif code:find('^%s*[)%]}]') then
    local opening_row, column = look_back(previous, math.huge, rules)
    return indent_around(opening_row, column, rules)
  end
  local start, bracket = look_back(previous, math.huge, rules, true)
  local before, indent = code_of(previous, rules), indent_around(start, bracket, rules)
  local opens = matches(before, rules.opens) and not before:find('%f[%w]end$')
  if bracket and rules == RULES.python and bracket < #code_of(start, rules) then
    return fn.strdisplaywidth(fn.getline(start):sub(1, bracket))
  elseif bracket or opens or rules.balance and rules.balance(before) > 0 then
    indent = indent + step
  elseif matches(before, rules.ends) then
    indent = indent - step
  elseif rules == RULES.python or filetype == 'yaml' then
    -- Only the author knows where such a block ends, so a line that was moved out stays out.
    indent = code ~= '' and math.min(indent, fn.indent(row)) or indent
  end
  if rules == RULES.python and matches(code, starts('else elif except finally')) then
    return python_branch(row, rules, math.min(fn.indent(row), fn.indent(start) - 1))
  end
  -- The links of a chain of method calls go in by one step.
  local is_link, follows_link = code:find('^%s*%.%a'), code_of(start, rules):find('^%s*%.%a')
  if rules.comment == '//' and not bracket and is_link ~= follows_link then
    indent = indent + (is_link and step or -step)
  end
  return math.max(0, indent - (matches(code, rules.closes) and step or 0))
end

return M
