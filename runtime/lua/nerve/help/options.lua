-- What each option is for. Its names, scope and default come from the editor's own table.

local TEXT = [[
aleph compatible edcompatible highlight hkmap hkmapp insertmode: Kept for old scripts.
browsedir completeslash guioptions guitablabel guitabtooltip imcmdline imdisable mouseshape: Kept for old scripts.
langnoremap maxcombine opendevice pastetoggle prompt remap secure shellslash: Kept for old scripts.
termencoding terse ttyfast: Kept for old scripts.
allowrevins: Lets CTRL-_ toggle 'revins'.
ambiwidth: Whether characters of ambiguous width take one cell (single) or two (double).
arabic: Sets the window up for Arabic.
arabicshape: Joins Arabic letters.
autochdir: Keeps the working folder at that of the current file.
autoindent: A new line starts with the indent of the one before.
autoread: Reads a file again that has changed on disk, if the buffer has no changes.
autowrite: Saves before commands such as |:make| and |:next|.
autowriteall: As 'autowrite', and also before |:edit| and |:quit|.
background: Whether colours are chosen for a dark or a light background. It follows the terminal.
backspace: What <BS> may delete besides new text: indent, eol, start.
backup: Keeps the old file after saving.
backupcopy: With yes, a file is saved in place and not replaced. See |files|.
backupdir: The folders for backups.
backupext: What is added to the name of a backup.
backupskip: Patterns of files that get no backup.
belloff: The occasions on which the bell stays silent.
binary: Reads and writes the bytes as they are.
bomb: Writes a byte order mark.
breakat: The characters at which 'linebreak' may wrap.
breakindent: Indents the later rows of a wrapped line like its first.
breakindentopt: Tunes 'breakindent': min:N, shift:N, sbr, list:N, column:N.
bufhidden: What happens when no window shows the buffer: hide, unload, delete or wipe.
buflisted: Whether |:buffers| and |:bnext| count the buffer.
buftype: A buffer that is no plain file: nofile, nowrite, acwrite, help, quickfix, terminal or prompt.
casemap: Which rules change the case of letters.
cdhome: |:cd| without a folder goes home.
cdpath: The folders in which |:cd| seeks a relative name.
cedit: The key that opens the |cmdwin|.
channel: The channel of a terminal buffer.
charconvert: An expression that converts a file's encoding.
cindent: Indents by the rules of C.
cinkeys: The keys that make 'cindent' indent the line anew.
cinoptions: Tunes 'cindent'.
cinscopedecls: The words that label a part of a C++ class.
cinwords: The words after which 'smartindent' and 'cindent' indent.
clipboard: With unnamedplus or unnamed, yanking and putting use the register + or *.
cmdheight: The rows of the command line. With 0 it shows only while in use.
cmdwinheight: The height of the |cmdwin|.
colorcolumn: Columns to highlight, such as 80, or +1 for the one after 'textwidth'.
columns: The width of the screen.
comments: The marks that start comments, for wrapping and continuing them.
commentstring: A comment, with %s for its text. |gc| uses it.
complete: Where |i_CTRL-N| seeks words: . this buffer, w other windows, b other buffers, k 'dictionary'.
completefunc: The function for |i_CTRL-X_CTRL-U|. See |complete-functions|.
completeitemalign: The order of the menu's columns.
completeopt: How completion behaves: menu, menuone, noselect, noinsert, longest, fuzzy, nosort, popup, preview.
concealcursor: The modes in which the cursor's line is concealed too: n, v, i, c.
conceallevel: 0 shows concealed text, 1 shows one character for it, 2 only a given one, and 3 nothing.
confirm: Asks what to do where a command would fail over unsaved changes.
copyindent: A new line copies the very tabs and spaces of the indent before.
cpoptions: Flags for behaving like Vi.
cursorbind: The cursor moves along in the other windows that have this set.
cursorcolumn: Highlights the cursor's column.
cursorline: Highlights the cursor's line.
cursorlineopt: What 'cursorline' highlights: line, screenline, number or both.
debug: Shows errors that are usually kept quiet.
define: The pattern of a macro's definition.
delcombine: Deleting takes a combining character by itself.
dictionary: Files of words for |i_CTRL-X_CTRL-K|.
diff: The window takes part in |diff-mode|.
diffexpr: An expression that compares two files.
diffopt: Tunes |diff-mode|: filler, context:N, iwhite, icase, vertical, algorithm:NAME, linematch:N.
digraph: Types a digraph as a character, <BS> and a character.
directory: The folders for swap files.
display: With lastline or truncate, shows as much of the last line as fits. With uhex, shows codes in hexadecimal.
eadirection: The direction in which 'equalalways' works: ver, hor or both.
emoji: Emoji take two cells.
encoding: The encoding of text inside the editor, which is always UTF-8.
endoffile: Writes CTRL-Z at the end of the file.
endofline: Whether the file's last line has a line break.
equalalways: Makes the windows equal in size after one opens or closes.
equalprg: A program for |=|.
errorbells: Rings the bell with an error message.
errorfile: The file that |:cfile| reads.
errorformat: How the lines of |:make| are read. See |errorformat|.
eventignore: Events that do not fire, or all.
eventignorewin: Events that do not fire in this window.
expandtab: Typing and indenting make spaces instead of tabs.
exrc: Runs the working folder's .nvim.lua or .nvimrc at start-up, once you have trusted it. See |:trust|.
fileencoding: The encoding in which the file is saved.
fileencodings: The encodings that are tried when a file is read. See |files|.
fileformat: The line ends with which the file is saved: unix, dos or mac.
fileformats: The line ends that are recognised.
fileignorecase: Ignores case in file names.
filetype: The kind of file, which chooses its settings, grammar and servers.
fillchars: The characters of separators, folds and empty rows, such as vert:│,eob:~.
findfunc: A function that finds files for |:find|.
fixendofline: Adds a missing last line break when saving.
foldclose: With all, folds close when the cursor leaves them.
foldcolumn: The width of the column that shows folds, or auto:N.
foldenable: When off, all folds are open.
foldexpr: The level of each line for the method expr. See |fold-expr|.
foldignore: For the method indent, lines that start with one of these characters follow their neighbours.
foldlevel: Folds deeper than this are closed.
foldlevelstart: The 'foldlevel' for each newly edited buffer, or -1.
foldmarker: The start and end marks for the method marker.
foldmethod: Where folds come from: manual, indent, expr, marker, syntax or diff.
foldminlines: A fold of no more lines than this stays open.
foldnestmax: How deep folds go.
foldopen: The kinds of command that open a fold on arriving in it.
foldtext: An expression for the line of a closed fold. When empty, its first line shows.
formatexpr: An expression that does the work of |gq|.
formatlistpat: The pattern of the start of a list's item.
formatoptions: How text and comments are wrapped. See |fo-table|.
formatprg: A program for |gq|.
fsync: Waits for the disk after saving.
gdefault: |:substitute| replaces every match in a line, and its flag g undoes that.
grepformat: How the lines of |:grep| are read. See |errorformat|.
grepprg: The program for |:grep|.
guicursor: The cursor's shape in each mode, such as n:block,i:ver25.
guifont guifontwide: The font of a graphical UI.
helpfile: The first page of the help.
helpheight: The least height of a new help window.
helplang: The preferred languages of the help.
hidden: A buffer keeps its text and changes when its last window leaves it.
history: How many command lines and searches are remembered.
hlsearch: Highlights the matches of the last search.
icon: Sets the terminal's icon text.
iconstring: That text, with |statusline-items|.
ignorecase: Patterns ignore case. See 'smartcase'.
iminsert imsearch: Whether language mappings apply while typing or searching.
inccommand: Shows the effect of |:substitute| as you type: nosplit, or split for a list as well.
include: The pattern of a line that includes a file.
includeexpr: An expression that turns v:fname into a file name, for |gf|.
incsearch: Shows the match while a search is typed.
indentexpr: An expression for the indent of line |v:lnum|.
indentkeys: The keys that make 'indentexpr' indent the line anew.
infercase: A completed word takes the case of what was typed.
isfname: The characters of file names.
isident: The characters of identifiers.
iskeyword: The characters of a |word|.
isprint: The characters that are shown as they are.
joinspaces: Joining puts two spaces after the end of a sentence.
jumpoptions: Tunes the |jumplist|: stack, view, clean.
keymap: The name of a keyboard layout.
keymodel: With startsel and stopsel, Shift with an arrow selects, and an arrow alone stops that.
keywordprg: The program or Ex command for |K|.
langmap: Characters that count as others in Normal mode.
langmenu: The language of menus.
langremap: 'langmap' applies to the result of mappings too.
laststatus: When there is a status line: 0 never, 1 with several windows, 2 always, 3 one for all.
lazyredraw: Does not redraw while a macro runs.
linebreak: Wraps long lines between words.
lines: The height of the screen.
linespace: The pixels between lines in a graphical UI.
lisp: Indents by the rules of Lisp.
lispoptions: Tunes 'lisp'.
lispwords: The words whose bodies 'lisp' indents by two.
list: Shows tabs and other blanks as 'listchars' says.
listchars: The marks for 'list': tab, space, lead, trail, nbsp, eol, extends, precedes and more.
loadplugins: Loads plugins at start-up.
magic: The default for patterns. See |/magic|.
makeef: The file for the output of |:make|.
makeencoding: The encoding of that output.
makeprg: The program for |:make|.
matchpairs: The brackets that |%| pairs.
matchtime: For how many tenths of a second 'showmatch' shows the partner.
maxfuncdepth: How deep function calls may nest.
maxmapdepth: How often a mapping may lead to another.
maxmempattern: The kilobytes that matching a pattern may take.
menuitems: The most items in a menu.
messagesopt: With hit-enter a long message waits for a key, and with wait:N it does not. history:N keeps N messages.
mkspellmem: The memory for making a spell file.
modeline: Obeys a |modeline|.
modelineexpr: Lets a modeline set expressions.
modelines: How many lines at each end of a file may hold a modeline.
modifiable: When off, the text cannot be changed.
modified: Whether there are unsaved changes.
more: Long output pauses after each page.
mouse: The modes in which the mouse works: n, v, i, c, or a for all.
mousefocus: The window under the mouse becomes the current one.
mousehide: Hides the pointer while you type.
mousemodel: What the right button does: extend, popup or popup_setpos.
mousemoveevent: Sends moves of the mouse as keys.
mousescroll: How far the wheel scrolls, such as ver:3,hor:6.
mousetime: The most milliseconds between the clicks of a double click.
nrformats: What |CTRL-A| takes for a number: bin, octal, hex, alpha, unsigned, blank.
number: Shows line numbers.
numberwidth: Their least width.
omnifunc: The function for |i_CTRL-X_CTRL-O|. See |complete-functions|.
operatorfunc: The function for |g@|.
packpath: The folders that hold |packages|.
paragraphs sections: The nroff macros that start a paragraph or a section.
paste: Takes typed text as pasted. A terminal's own pasting needs no option.
patchexpr: An expression that applies a patch.
patchmode: The extension under which the oldest version of a file is kept.
path: The folders that |gf| and |:find| search. See |wildcards|.
preserveindent: Shifting keeps the tabs and spaces of an indent.
previewheight: The height of the preview window.
previewwindow: This is the preview window.
pumblend: How transparent the menu is, from 0 to 100.
pumheight: The most rows of the menu, or 0.
pumwidth: Its least width.
pyxversion: The version of Python.
quickfixtextfunc: A function that gives the lines of the |quickfix| window.
quoteescape: The characters that escape a quote, for text objects.
readonly: Saving needs a `!`.
redrawdebug: Flags for finding faults in drawing.
redrawtime: The milliseconds that highlighting may take.
regexpengine: Which engine matches patterns.
relativenumber: Shows each line's distance from the cursor.
report: A change of more lines than this is reported.
revins: Types from right to left.
rightleft rightleftcmd: Shows the window, or the search line, from right to left.
ruler: Shows the cursor's line and column.
rulerformat: The ruler's text, with |statusline-items|.
runtimepath: The folders that hold plugins, colours, queries and Lua modules.
scroll: How many lines |CTRL-D| scrolls.
scrollback: How many lines a terminal buffer keeps.
scrollbind: Scrolls along with the other windows that have this set.
scrolljump: The least lines to scroll when the cursor leaves the window.
scrolloff: How many lines stay visible above and below the cursor.
scrollopt: What 'scrollbind' follows: ver, hor, jump.
selection: Whether a selection takes in its last character: inclusive, exclusive or old.
selectmode: What starts |Select-mode| instead of Visual mode: mouse, key, cmd.
sessionoptions: What |:mksession| saves.
shada: What is remembered between runs: 'N files with marks, <N lines of a register, :N commands, ! variables.
shadafile: The file for that, or NONE.
shell: The shell for |:!| and |:terminal|.
shellcmdflag: Its argument before a command.
shellpipe shellredir: How the shell is told to put output in a file.
shellquote shellxquote shellxescape: How a command is quoted for the shell.
shelltemp: Filters use files and not pipes.
shiftround: Shifting rounds the indent to a multiple of 'shiftwidth'.
shiftwidth: The columns of one level of indent. With 0, 'tabstop'.
shortmess: Flags that shorten or drop messages: I the welcome, c completion, F file names, S the count of matches.
showbreak: Text at the start of the later rows of a wrapped line.
showcmd: Shows the keys of an unfinished command, and the size of a selection.
showcmdloc: Where: last, statusline or tabline.
showfulltag: Completing a tag also shows its line.
showmatch: Briefly shows the partner of a typed bracket.
showmode: Names the mode in the last row.
showtabline: When tab pages are listed: 0 never, 1 if there are several, 2 always.
sidescroll: The least columns to scroll sideways.
sidescrolloff: How many columns stay visible beside the cursor.
signcolumn: The column for signs: auto, yes, no, number, or with a width as in yes:2.
smartcase: With 'ignorecase', a typed pattern that has a capital matches case.
smartindent: Indents after a brace and the words of 'cinwords'.
smarttab: In an indent, <Tab> and <BS> go by 'shiftwidth'.
smoothscroll: Scrolls wrapped lines by rows.
softtabstop: The columns that <Tab> and <BS> go. With -1, 'shiftwidth'.
spell: Checks spelling. See |spell|.
spellcapcheck: The pattern of a sentence's end, after which a capital is due.
spellfile: The list to which |zg| adds words.
spelllang: The languages to check, such as en_us.
spelloptions: With camel, each part of a CamelCase word is checked.
spellsuggest: How words are suggested, and how many.
splitbelow splitright: A new window opens below, or to the right of, the current one.
splitkeep: What stays in place when a split changes a window's height: cursor, screen or topline.
startofline: Jumps such as |G| go to the first character that is not blank.
statuscolumn: The columns left of the text, with |statusline-items|.
statusline: The status line, with |statusline-items|.
suffixes: Extensions of files that come last in completion.
suffixesadd: Extensions that |gf| tries.
swapfile: Keeps a journal for recovery. See |files|.
switchbuf: Where a jump from a list opens: useopen, usetab, split, vsplit, newtab, uselast.
synmaxcol: The last column that |:syntax| highlights.
syntax: The name of the syntax file that is loaded.
tabclose: Where to go when a tab page closes: left, uselast.
tabline: The line of tab pages, with |statusline-items|.
tabpagemax: The most tab pages that -p opens.
tabstop: The columns between tab stops.
tagbsearch: Takes tag files to be sorted.
tagcase: Whether tags ignore case: followic, followscs, ignore, match or smart.
tagfunc: A function that finds tags. A language server sets it.
taglength: How many characters of a tag count, or 0 for all.
tagrelative: Names in a tag file are relative to its folder.
tags: The tag files.
tagstack: Remembers jumps to tags, for |CTRL-T|.
termbidi: The terminal orders right-to-left text itself.
termguicolors: Uses true colour. It is set if the terminal has that.
termpastefilter: The control characters that are dropped from text pasted into a terminal buffer.
termsync: Has the terminal show each frame at once.
textwidth: The column at which text is wrapped while typing and by |gq|, or 0.
thesaurus thesaurusfunc: Files, or a function, for completing synonyms.
tildeop: Makes |~| an operator.
timeout: An unfinished mapping waits only for 'timeoutlen'.
timeoutlen: The milliseconds for that.
title: Sets the terminal's title.
titlelen: The share of the width, in percent, that the title may take.
titleold: The title after exiting.
titlestring: The title, with |statusline-items|.
ttimeout: An unfinished key code waits only for 'ttimeoutlen'.
ttimeoutlen: The milliseconds for that.
undodir: The folders for undo files.
undofile: Keeps the history of changes with each save. See |undo|.
undolevels: How many changes can be taken back.
undoreload: Reading a file again can be undone if it has fewer lines than this.
updatecount: With 0, no journal is kept.
updatetime: The milliseconds without a key before |CursorHold|.
varsofttabstop vartabstop: As 'softtabstop' and 'tabstop', with a list of widths.
verbose: How much is said about what the editor does.
verbosefile: A file that gets those messages.
viewdir: The folder for |:mkview|.
viewoptions: What that saves.
virtualedit: Where the cursor may stand beyond the text: block, insert, all or onemore.
visualbell: Flashes instead of ringing.
warn: Warns of unsaved changes before a shell command.
whichwrap: The keys that pass the ends of a line: b <BS>, s <Space>, h, l, and the arrows <, >, [ and ].
wildchar: The key that completes in the command line.
wildcharm: The same inside a mapping.
wildignore: Patterns of files that completion and wildcards leave out.
wildignorecase: Completing file names ignores case.
wildmenu: Shows the command line's completions in a menu.
wildmode: What each press of 'wildchar' does: full, longest, list, lastused, noselect.
wildoptions: With pum the menu is a column, and with fuzzy the letters need not be adjacent.
winaltkeys: How a graphical UI treats Alt.
winbar: A line at the top of the window, with |statusline-items|.
winblend: How transparent a floating window is, from 0 to 100.
winborder: The default border of floating windows: none, single, double, rounded, solid, bold or shadow.
window: How many lines |CTRL-F| scrolls.
winfixbuf: The window keeps its buffer.
winfixheight winfixwidth: The window keeps its height, or width, when others open and close.
winheight winwidth: The least height, or width, of the current window.
winhighlight: Groups that stand for others in this window, such as Normal:Pmenu.
winminheight winminwidth: The least height, or width, of any window.
wrap: Shows a long line in several rows.
wrapmargin: Without 'textwidth', wraps typed text this far from the right edge.
wrapscan: A search goes on from the other end of the buffer.
write: When off, nothing can be saved.
writeany: Saves over any file without a `!`.
writebackup: Keeps a backup while saving.
writedelay: Milliseconds to pause after drawing, for finding faults.
]]

---@type table<string, string>
local descriptions = {}
for names, text in TEXT:gmatch('([%l ]+): ([^\n]+)') do
  for name in names:gmatch('%l+') do
    descriptions[name] = text
  end
end
return descriptions
