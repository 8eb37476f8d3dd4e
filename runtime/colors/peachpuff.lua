-- Ink on peach.
require('nerve.colors').apply('peachpuff', {
  light = 'fcdcbc 080808 406490 c00c58 c00c58 088888 a03030 c008c0 288858 6858c8',
})
