-- The built-in options of each filetype. A name that ends in `+` or `-` adds or removes the items given, and
-- `match_words` is the buffer variable.

--- Lists of filetypes with their options. A later rule wins, and `vim.NIL` takes an option back.
---@type [string, table<string, any>][]
local rules = {}

---@param filetypes string
---@param options table<string, any>
local function give(filetypes, options)
  rules[#rules + 1] = { filetypes, options }
end

--- Languages in which comments continue on a new line, and code is not wrapped.
---@param template string
---@param leaders string
---@param filetypes string
local function comments(template, leaders, filetypes)
  local options = { commentstring = template, comments = leaders }
  options['formatoptions-'], options['formatoptions+'] = 't', 'croql'
  give(filetypes, options)
end

local BLOCK = 's1:/*,mb:*,ex:*/'
local LISTED_BLOCK = 'sO:* -,mO:*  ,exO:*/,' .. BLOCK

comments('// %s', LISTED_BLOCK .. ',:///,://', 'c cpp cs cuda objc objcpp arduino java d vala glsl swift')
comments('// %s', LISTED_BLOCK .. ',://', 'javascript javascriptreact typescript typescriptreact jsonc json5 php')
comments('// %s', 's0:/*!,ex:*/,' .. BLOCK .. ',:///,://!,://', 'rust')
comments('// %s', ':///,://!,://', 'zig gleam')
comments('// %s', BLOCK .. ',://', [[dot fsharp gomod gowork groovy hare haxe jsonnet kdl kotlin less odin openscad
  pascal prisma proto qml rescript sass sbt scala scss solidity systemverilog templ thrift typst verilog wgsl]])
comments('/* %s */', BLOCK, 'css dts ld yacc lex')
comments('# %s', 'b:#', 'sh zsh bash csh tcsh ruby crystal perl')
comments('# %s', 'sO:# -,mO:#  ,b:#', 'make automake')
comments('# %s', ':#', [[awk bitbake bzl cfg cmake conf config crontab cucumber desktop dockerfile editorconfig elixir
  fish fstab gdb gdscript gitattributes gitignore gitrebase gn gnuplot graphql hcl http hurl hyprlang i3config
  jproperties jq julia just kconfig meson mojo muttrc nginx nim ninja nix nu ps1 r raku readline rego requirements roc
  sed spec sshconfig sshdconfig starlark sudoers swayconfig systemd tcl terraform terraform-vars tmux yaml]])
comments('-- %s', ':---,:--', 'lua luau teal')
comments('-- %s', ':--', 'ada cabal elm haskell idris2 lean purescript sql vhdl')
comments('; %s', ':;', 'asm nasm autohotkey dosini gitconfig llvm query dune')
comments('% %s', ':%', 'erlang matlab postscr')
comments('"%s', 'sO:" -,mO:"  ,eO:"",:"\\ ,:"', 'vim')

-- In these, a comment does not go on in the next line by itself.
local plain = [[cmake d dockerfile dot editorconfig elixir elm fsharp gitattributes gitignore gleam glsl groovy hcl
  just nix sass scss solidity sql swift tmux jsonc graphql r bzl gitrebase gomod]]
give(plain, { ['formatoptions+'] = vim.NIL })

local templates = [[
  <!-- %s -->|dtd html markdown quarto rmd svelte svg vue astro xhtml xml xsd xslt
  ; %s|lisp clojure scheme racket fennel
  # %s|python pyrex toml gitcommit diff org capnp earthfile po puppet snakemake solution
  // %s|go dart asciidoc bicep cairo cue hlsl move pony pug ron smithy stylus v
  % %s|tex plaintex context rnoweb bib
  -# %s|haml
  {% comment %} %s {% endcomment %}|liquid
  {{!-- %s --}}|handlebars
  (; %s ;)|wat
  .\" %s|nroff
  (* %s *)|ocaml sml
  ! %s|fortran xdefaults
  {# %s #}|jinja twig
  <%!-- %s --%>|heex
  <%# %s %>|eruby
  .. %s|rst
  %% %s|mermaid
  REM %s|dosbatch
  ' %s|vb
  > %s|mail
  dnl %s|m4
]]
for template, filetypes in templates:gmatch('%s*([^|]+)|([^\n]+)') do
  give(filetypes, { commentstring = template })
end

---@param width integer
---@return table<string, any>
local function spaces(width)
  return { expandtab = true, shiftwidth = width, softtabstop = width }
end

give('python pyrex markdown rust zig', spaces(4))
give('python pyrex markdown', { tabstop = 4 })
give('swift', spaces(4))
give('yaml ruby eruby haml scala sbt scss sass typst graphql elixir heex clojure racket meson hcl arduino', spaces(2))
give('proto sml idris2', { expandtab = true, shiftwidth = 2 })
give('rst ocaml elm fortran cobol', { expandtab = true })
give('gdscript', { tabstop = 4, shiftwidth = 0 })
give('go make', { expandtab = false, shiftwidth = 0, softtabstop = 0 })
give('go json lisp clojure scheme racket fennel', { ['formatoptions-'] = 't' })
give('html xhtml markdown rust php vue astro eruby liquid', { ['matchpairs+'] = '<:>' })
give('css ps1 just requirements readline', { ['iskeyword+'] = '-' })
for filetypes, characters in pairs({
  ['graphql erlang'] = '$ @-@',
  ['haskell ocaml'] = "'",
  elixir = '! ?',
  fish = '- .',
  perl = ':',
  r = '.',
  zig = '@-@',
}) do
  give(filetypes, { ['iskeyword+'] = characters })
end
local suffixes = [[
  awk:.awk cmake:.cmake,-config.cmake erlang:.erl,.hrl fennel:.fnl gdscript:.gd julia:.jl kotlin:.kt less:.less
  matlab:.m odin:.odin php:.php sass:.sass,.scss,.css scala:.scala scss:.sass,.scss,.css typst:.typ zig:.zig,.zir,.zon
]]
for filetype, list in suffixes:gmatch('(%w+):(%S+)') do
  give(filetype, { suffixesadd = list })
end
give('typescript typescriptreact', { ['iskeyword+'] = '$ #', suffixesadd = '.ts,.d.ts,.tsx,.js,.jsx,.cjs,.mjs' })
give('javascript javascriptreact', { suffixesadd = '.js,.jsx,.es,.es6,.cjs,.mjs,.jsm,.vue,.json' })
give('python', { comments = 'b:#,fb:-', suffixesadd = '.py', includeexpr = "substitute(v:fname,'\\.','/','g')" })
give('lua', { suffixesadd = '.lua', includeexpr = "tr(v:fname,'.','/')" })
give('go', { comments = BLOCK .. ',://' })
give('dart', { comments = LISTED_BLOCK .. ',:///,://' })
give('java', { suffixesadd = '.java' })
give('ruby', { suffixesadd = '.rb' })
give('rust', { textwidth = 99, suffixesadd = '.rs', ['formatoptions+'] = 'croqnlj' })
give('vim', { textwidth = 78, ['iskeyword+'] = '#', keywordprg = ':help' })
give('json', { comments = '' })
give('toml', { comments = ':#' })
give('text', { comments = 'fb:-,fb:*,n:>' })
give('html xhtml liquid', { comments = 's:<!--,m:    ,e:-->' })
give('xml svg xslt', { comments = 's:<!--,e:-->', ['formatoptions-'] = 't', ['formatoptions+'] = 'croql' })
give('kotlin scala sbt systemverilog qml', { comments = LISTED_BLOCK .. ',://' })
give('php', { comments = BLOCK .. ',://,f:#[,:#', commentstring = '/* %s */' })
give('sql', { comments = BLOCK .. ',:--,://' })
give('haskell', { comments = 's1fl:{-,mb:-,ex:-},:--' })
give('ocaml', { comments = 'sr:(**,mb:  ,ex:*),sr:(* ,mb: ,ex:*)' })
give('erlang', { comments = ':%%%,:%%,:%' })
give('r', { comments = ":#',:###,:##,:#" })
give('perl zsh', { comments = ':#' })
give('dosini', { comments = ':;,:#' })
give('gitconfig editorconfig', { comments = ':#,:;' })
give('mail', { textwidth = 72 })
give('help', { textwidth = 78, ['formatoptions+'] = 'tcroql', conceallevel = 2, concealcursor = 'nc' })
give('lisp clojure scheme racket fennel', { lisp = true, comments = ':;;;;,:;;;,:;;,:;' })
give('racket', { commentstring = ';; %s' })
give('clojure', { comments = 'n:;' })
give('lisp clojure scheme racket fennel', { ['iskeyword+'] = '+,-,*,/,%,<,=,>,:,$,?,!,@-@,94' })
give('markdown', {
  comments = 'fb:*,fb:-,fb:+,n:>',
  ['formatoptions+'] = 'tcqln',
  ['formatoptions-'] = 'r o',
  formatlistpat = [[^\s*\d\+\.\s\+\|^\s*[-*+]\s\+]],
})
give('gitcommit', {
  comments = ':#',
  textwidth = 72,
  ['formatoptions+'] = 'tln',
  ['formatoptions-'] = 'c r o q',
  formatlistpat = [=[^\s*\d\+[\]:.)}]\s\+\|^\s*[-*+]\s\+]=],
})

local SHELL_WORDS = [[\<if\>:\<elif\>:\<else\>:\<fi\>,\<do\>:\<done\>,\<case\>:\<esac\>]]
local VIM_WORDS = [[\<if\>:\<else\%(if\)\?\>:\<endif\>,\<for\>:\<endfor\>,\<while\>:\<endwhile\>,]]
  .. [[\<try\>:\<catch\>:\<finally\>:\<endtry\>,\<function\>(\@!:\<endfunction\>]]

give('lua luau teal', { match_words = [[\<\%(do\|function\|if\)\>:\<\%(return\|else\|elseif\)\>:\<end\>]] })
give('sh zsh bash', { match_words = SHELL_WORDS })
give('vim', { match_words = VIM_WORDS })
give('html xml vue svelte', { match_words = [[<\@<=\([^/ \t>!]\+\)\%([ \t>]\|$\)\@=:<\@<=/\1>]] })

--- The options of one filetype, which spares start-up from working out those of all.
---@param filetype string
---@return table<string, any>?
local function settings_of(_, filetype)
  local settings
  for _, rule in ipairs(rules) do
    local list = rule[1]:find(filetype, 1, true) and ' ' .. rule[1]:gsub('\n', ' ') .. ' '
    if list and list:find(' ' .. filetype .. ' ', 1, true) then
      settings = settings or {}
      for name, value in pairs(rule[2]) do
        settings[name] = value
        if value == vim.NIL then
          settings[name] = nil
        end
      end
    end
  end
  return settings
end

return setmetatable({}, { __index = settings_of })
