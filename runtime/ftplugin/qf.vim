" The status line of a quickfix window shows the title of its list.

if exists('b:did_ftplugin') || get(g:, 'qf_disable_statusline')
  finish
endif
let b:did_ftplugin = 1
let b:undo_ftplugin = 'setlocal statusline<'

let &l:statusline = "%t%{exists('w:quickfix_title') ? ' ' .. w:quickfix_title : ''} %=%-15(%l,%c%V%) %P"
