" What the bundled syntax files share. They colour the languages that have no bundled tree-sitter grammar.

" An item named for the language and one of these groups, as `javaKeyword`, is linked to that group.
let s:groups = split('Boolean Comment Constant Function Identifier Keyword Label Number PreProc Special Statement '
      \ .. 'String Title Todo Type')

function s:Literal(text) abort
  return '/\V' .. escape(a:text, '\/') .. '/'
endfunction

" Starts the syntax of a language, with its comments, strings and numbers. Returns false if the buffer has one already.
" `rules` may have the patterns that start `line` comments, the two ends of `block` comments, the `quotes` of strings
" in one line and those of `long` strings, and `numbers` set to 0.
function nerve#syntax#Start(name, rules) abort
  if exists('b:current_syntax')
    return v:false
  endif
  let b:current_syntax = a:name
  let item = substitute(a:name, '\W', '', 'g')
  for group in s:groups
    execute 'highlight default link' item .. group group
  endfor
  execute 'syntax keyword' item .. 'Todo contained TODO FIXME XXX'
  execute 'syntax match' item .. 'Special /\\./ contained'
  if get(a:rules, 'numbers', 1)
    execute 'syntax match' item .. 'Number /\<\d\w*\%(\.\d\w*\)\=/'
  endif
  for [key, extra] in [['quotes', 'oneline'], ['long', '']]
    for quote in map(split(get(a:rules, key, '')), 's:Literal(v:val)')
      execute 'syntax region' item .. 'String start=' .. quote 'skip=/\\./ end=' .. quote extra 'contains=' .. item .. 'Special'
    endfor
  endfor
  let inside = 'contains=@Spell,' .. item .. 'Todo'
  for start in get(a:rules, 'line', [])
    execute 'syntax match' item .. 'Comment' '~' .. start .. '.*~' inside
  endfor
  if has_key(a:rules, 'block')
    let [start, end] = map(split(a:rules.block), 's:Literal(v:val)')
    execute 'syntax region' item .. 'Comment start=' .. start 'end=' .. end inside
  endif
  syntax sync minlines=200
  return v:true
endfunction
