-- The rules that look at a file's text.
local M = {}

---@param buffer integer Negative when only a name is known.
---@param first integer
---@param last integer
---@return string[]
local function lines_of(buffer, first, last)
  return buffer >= 0 and vim.api.nvim_buf_get_lines(buffer, first, last, false) or {}
end

---@param buffer integer
---@param count integer
---@param ... string
---@return boolean
local function head_has(buffer, count, ...)
  for _, line in ipairs(lines_of(buffer, 0, count)) do
    for _, pattern in ipairs({ ... }) do
      if line:find(pattern) then
        return true
      end
    end
  end
  return false
end

local INTERPRETERS = {}
local interpreter_list = [[
  sh:sh,bash,dash,ksh,ash zsh:zsh fish:fish csh:csh tcsh:tcsh python:python,pypy,uv lua:lua,luajit perl:perl ruby:ruby
  javascript:node,nodejs,bun typescript:deno,ts-node php:php awk:awk,gawk sed:sed make:make tcl:tclsh,wish r:Rscript
  julia:julia elixir:elixir erlang:escript haskell:runghc,runhaskell scheme:guile racket:racket nu:nu raku:raku
  groovy:groovy scala:scala ocaml:ocaml just:just expect:expect nix:nix-shell
]]
for filetype, programs in interpreter_list:gmatch('(%w+):(%S+)') do
  for program in programs:gmatch('[^,]+') do
    INTERPRETERS[program] = filetype
  end
end

--- The program of a `#!` line, without its folder and version.
---@param line? string
---@return string?
local function interpreter(line)
  for word in (line and line:match('^#!(.*)') or ''):gmatch('%S+') do
    local program = word:match('[^/]*$')
    if program ~= 'env' and not word:find('^%-') and not word:find('=') then
      return (program:gsub('[%d.]+$', ''))
    end
  end
end

local FIRST_LINES = {
  { '^#compdef', 'zsh' },
  { '^#autoload', 'zsh' },
  { '^%s*<%?xml', 'xml' },
  { '^%s*<%?php', 'php' },
  { '^%s*<![Dd][Oo][Cc][Tt][Yy][Pp][Ee]%s+[Hh][Tt][Mm][Ll]', 'html' },
  { '^diff ', 'diff' },
  { '^Index: ', 'diff' },
  { '^commit ' .. ('%x'):rep(40), 'git' },
  { '^From %S+ .* %d%d%d%d$', 'mail' },
  { '^%%YAML', 'yaml' },
  { '^%%!PS', 'postscr' },
}

--- The filetype that the first lines of a file suggest.
---@param lines string[]
---@return string?
function M.guess(lines)
  for _, rule in ipairs(FIRST_LINES) do
    if lines[1]:find(rule[1]) then
      return rule[2]
    end
  end
  local is_diff = lines[1]:find('^%-%-%- ') and (lines[2] or ''):find('^%+%+%+ ')
  return is_diff and 'diff' or INTERPRETERS[interpreter(lines[1])]
end

---@param buffer integer
---@return boolean
function M.looks_like_configuration(buffer)
  return head_has(buffer, 5, '^#')
end

---@param path string
---@param buffer integer
---@return string
---@return fun(buffer: integer)?
function M.shell(path, buffer)
  local program = interpreter(lines_of(buffer, 0, 1)[1]) or path:find('bash[^/]*$') and 'bash' or path:match('ksh$')
  if program == 'zsh' or program == 'csh' or program == 'tcsh' then
    return program
  end
  return 'sh', function(target)
    vim.b[target][program == 'bash' and 'is_bash' or program == 'ksh' and 'is_kornshell' or 'is_sh'] = 1
  end
end

---@param buffer integer
---@return string
function M.header(_, buffer)
  if head_has(buffer, 200, '^@interface', '^@end', '^@class') then
    return vim.g.c_syntax_for_h and 'objc' or 'objcpp'
  end
  return vim.g.c_syntax_for_h and 'c' or 'cpp'
end

---@param buffer integer
---@return string
function M.objective_c(_, buffer)
  local is_objc = head_has(buffer, 100, '^%s*#%s*import', '^%s*#%s*include', '^%s*//', '^%s*/%*', '^@')
  return vim.g.filetype_m or is_objc and 'objc' or 'matlab'
end

--- A file is LaTeX once it shows a command of LaTeX, or if `g:tex_flavor` says so.
---@param buffer integer
---@return string
function M.tex(_, buffer)
  local is_latex = head_has(buffer, 1000, '\\document[cs]', '\\usepackage', '\\begin{', '\\newcommand', '\\%l*section')
  return is_latex and 'tex' or ({ latex = 'tex', context = 'context' })[vim.g.tex_flavor] or 'plaintex'
end

---@param buffer integer
---@return string
function M.v(_, buffer)
  local is_coq = head_has(buffer, 500, '^%u%l+ .*%.$')
  return vim.g.filetype_v or head_has(buffer, 500, ';%s*$', '^endmodule') and 'verilog' or is_coq and 'coq' or 'v'
end

---@param buffer integer
---@return string
function M.t(_, buffer)
  return head_has(buffer, 30, '^#!.*perl', '^use %a') and 'perl' or 'tads'
end

--- A help file names its filetype in a modeline, which is read later.
---@param buffer integer
---@return string?
function M.text(_, buffer)
  return not (lines_of(buffer, -2, -1)[1] or ''):find('vim:.*ft=help') and 'text' or nil
end

return M
