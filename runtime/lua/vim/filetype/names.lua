-- The built-in rules for file names. In each list, `filetype:a,b` gives the filetype of `a` and `b`, and a bare
-- word is both the key and its filetype.

---@param list string
---@return table<string, vim.filetype.Rule>
local function parse(list)
  local rules = {}
  for filetype, keys in list:gmatch('([^%s:]+):?(%S*)') do
    for key in (keys == '' and filetype or keys):gmatch('[^,]+') do
      rules[key] = filetype
    end
  end
  return rules
end

--- As `parse`, but only the words that hold a key are read, when that is asked for.
---@param list string
---@return table<string, vim.filetype.Rule>
local function parse_lazily(list)
  local function look_up(_, key)
    local at = key and key ~= '' and list:find(key, 1, true)
    while at do
      if list:find('^[%s:,]', at - 1) and list:find('^[%s,]', at + #key) then
        local first = at
        while list:find('^%S', first - 1) do
          first = first - 1
        end
        local rule = parse(list:sub(first, at + #key - 1))[key]
        if rule then
          return rule
        end
      end
      at = list:find(key, at + 1, true)
    end
  end
  return setmetatable({}, { __index = look_up, list = list })
end

local extensions = parse_lazily([[
  ada:ada,adb,ads,gpr applescript:scpt arduino:ino,pde asciidoc:adoc,asciidoc asm:asm,s,S astro autohotkey:ahk
  awk:awk,gawk bib bicep bitbake:bb,bbappend,bbclass blueprint:blp bst
  bzl:bzl,bazel,BUILD c cabal cairo capnp cfg
  clojure:clj,cljs,cljc,cljx,edn cmake cobol:cob,cbl conf:conf cpp:cc,cpp,cxx,c++,hh,hpp,hxx,ipp,inl,tcc,cppm,ixx,C,H
  crystal:cr cs:cs,csx csh css csv cucumber:feature cuda:cu,cuh cue d dart desktop dhall diff:diff,patch,rej
  dockerfile:dockerfile,Dockerfile dosbatch:bat,cmd dosini:ini dot:dot,gv dtd dts:dts,dtsi,dtso,overlay eelixir:eex,leex
  elixir:ex,exs elm elvish:elv erlang:erl,hrl eruby:erb,rhtml fennel:fnl fish forth:fth,4th
  fortran:f,for,f77,f90,f95,f03,f08,F,F90 fsharp:fs,fsi,fsx gdb gdresource:tscn,tres gdscript:gd gdshader gleam
  glsl:glsl,vert,frag,geom,comp,tesc,tese gn:gn,gni gnuplot:gpi,gnuplot go graphql:graphql,graphqls,gql
  groovy:groovy,gradle hack haml handlebars:hbs hare:ha haskell:hs,hsc,hs-boot  haxe:hx hcl heex hjson
  html:html,htm,cshtml
  http hurl idris2:idr janet java javascript:js,mjs,cjs,es,jsm javascriptreact:jsx jinja jproperties:properties jq
  json:json,geojson,webmanifest,ipynb,jsonp,sarif json5 jsonc jsonl jsonnet:jsonnet,libsonnet jsp julia:jl just kdl
  kotlin:kt,kts,ktm ld lean ledger less lex:l,lex lhaskell:lhs liquid lisp:lisp,lsp,el,cl,asd llvm:ll
  lua:lua,rockspec,tlu luau m4 mail:eml make:mk,mak markdown:md,markdown,mdown,mkd,mkdn,mdwn mermaid:mmd,mermaid mlir
  mojo mustache nasm nginx nim:nim,nims,nimble ninja nix norg nroff:roff,tmac,man nu objcpp:mm ocaml:ml,mli,mll,mly odin
  openscad:scad org pascal:pas,dpr pem:pem,crt,cer perl:pl,pm,plx,psgi php:php,phtml,phpt pkl po:po,pot pod
  postscr:ps,eps prisma proto ps1:ps1,psm1,psd1 pug purescript:purs pyrex:pyx,pxd python:py,pyi,pyw qml quarto:qmd
  r:r,R racket:rkt raku:raku,rakumod,p6 rego rescript:res,resi rmd:rmd,Rmd robot roc ron rst
  ruby:rb,rake,gemspec,ru,rbw,builder rust:rs sass sbt scala scheme:scm,ss,sld scss sed slint sml solidity:sol spec sql
  starlark:star svelte svg swift swig systemverilog:sv,svh tablegen:td tcl:tcl,tk tcsh teal:tl templ
  terraform-vars:tfvars terraform:tf tex:tex,latex,sty,cls,ltx,dtx texinfo:texi,texinfo text:text thrift toml tsv twig
  typescript:ts,mts,cts typescriptreact:tsx typst:typ vala vb:vb,vbs verilog:v vhdl:vhd,vhdl vim vue wat:wat,wast wgsl
  wit xhtml xml:xml,csproj,fsproj,vbproj,plist,xaml,rss,atom,ui,wsdl,xlf xsd xslt:xsl,xslt yacc:y,yy yaml:yaml,yml yang
  zig:zig,zon zsh
  eiffel:e hlsl mediawiki:wiki move nsis:nsi pony puppet:pp rc rnoweb:Rnw sas smarty:tpl smithy snakemake:smk
  solution:sln srt stata:do stylus:styl template:tmpl bp c3 rbs tera tpp xpm
]])

local names = parse_lazily([[
  automake:Makefile.am,GNUmakefile.am bzl:BUILD,WORKSPACE,BUILD.bazel,MODULE.bazel
  cmake:CMakeLists.txt cmakecache:CMakeCache.txt config:configure.ac,configure.in crontab csh:.cshrc,.login
  dockerfile:Dockerfile,dockerfile,Containerfile dosini:.npmrc,.pylintrc,pylintrc,.flake8,.coveragerc,setup.cfg
  dune
  editorconfig:.editorconfig elixir:mix.lock erlang:rebar.config fstab:fstab,mtab gdb:.gdbinit,gdbinit
  gitattributes:.gitattributes gitcommit:COMMIT_EDITMSG,MERGE_MSG,TAG_EDITMSG,NOTES_EDITMSG,EDIT_DESCRIPTION
  gitconfig:.gitconfig,.gitmodules gitignore:.gitignore gitrebase:git-rebase-todo gomod:go.mod gosum:go.sum,go.work.sum
  gowork:go.work groovy:Jenkinsfile hyprlang:hyprland.conf json:.prettierrc,.firebaserc,flake.lock,Pipfile.lock
  jsonc:.babelrc,.eslintrc,.jshintrc,.luaurc,.swrc,tsconfig.json,jsconfig.json just:justfile,Justfile,.justfile
  kconfig:Kconfig lisp:.emacs,.sbclrc lua:.luacheckrc,.busted,rock_manifest make:Makefile,makefile,GNUmakefile,Kbuild
  meson:meson.build,meson.options,meson_options.txt muttrc:.muttrc,muttrc netrc:.netrc nginx:nginx.conf
  python:SConstruct,.pythonrc,.pythonstartup readline:.inputrc,inputrc requirements:requirements.txt,constraints.txt
  ruby:Gemfile,Rakefile,Vagrantfile,Brewfile,Podfile,.irbrc sshconfig:ssh_config sshdconfig:sshd_config sudoers tags
  text:README,LICENSE,COPYING,AUTHORS tmux:.tmux.conf,tmux.conf toml:Cargo.lock,Pipfile,uv.lock,poetry.lock
  vim:.vimrc,_vimrc,.exrc,.nvimrc,vimrc,.gvimrc xdefaults:.Xresources,.Xdefaults
  yaml:.clang-format,.clang-tidy,.clangd,yarn.lock zsh:.zshrc,.zshenv,.zprofile,.zlogin,.zlogout,zshrc
  changelog:ChangeLog earthfile:Earthfile gitignore:.dockerignore passwd:/etc/passwd snakemake:Snakefile
]])

--- A rule that asks the function `name` of `content.lua`.
---@param name string
---@return vim.filetype.Rule
local function by_content(name)
  return function(path, buffer)
    return require('vim.filetype.content')[name](path, buffer)
  end
end

local shell = by_content('shell')
for extension in ('sh bash bats ksh env envrc ebuild'):gmatch('%S+') do
  extensions[extension] = shell
end
local shell_files = '.bashrc .bash_profile .bash_logout .bash_aliases bashrc .profile .kshrc .env .envrc PKGBUILD'
for name in shell_files:gmatch('%S+') do
  names[name] = shell
end
extensions.h, extensions.m, extensions.txt = by_content('header'), by_content('objective_c'), by_content('text')

for _, extension in ipairs({ 'tex', 'v', 't' }) do
  extensions[extension] = by_content(extension)
end

local patterns = {}
local pattern_list = [[
  gitconfig:.*%.git/config,.*/git/config gitignore:.*%.git/info/exclude,.*/git/ignore sshconfig:.*/%.ssh/config
  query:.*/queries/.*%.scm systemd:.*/systemd/.*%.service,.*/systemd/.*%.timer,.*/systemd/.*%.socket
  jsonc:[jt]sconfig.*%.json i3config:.*/i3/config swayconfig:.*/sway/config debcontrol:.*/debian/control
  debchangelog:.*/debian/changelog cmake:.*%.cmake%.in blade:.*%.blade%.php
]]
local late_list = [[
  dockerfile:Dockerfile%..*,Containerfile%..* make:[Mm]akefile.* vim:.*vimrc.* sh:%.env%..* nginx:.*/nginx/.*
]]
for priority, list in ipairs({ pattern_list, late_list }) do
  for pattern, filetype in pairs(parse(list)) do
    patterns[#patterns + 1] = { pattern = '^' .. pattern .. '$', rule = filetype, priority = 1 - priority }
  end
end

return {
  extensions = extensions,
  names = names,
  patterns = patterns,
  --- Every rule for an extension or a name.
  ---@return vim.filetype.Rule[]
  all = function()
    local found = {}
    for _, rules in ipairs({ extensions, names }) do
      vim.list_extend(found, vim.tbl_values(vim.tbl_extend('force', parse(getmetatable(rules).list), rules)))
    end
    return found
  end,
  backup_extensions = parse('bak orig old new in dpkg-dist dpkg-old rpmsave pacnew'),
}
