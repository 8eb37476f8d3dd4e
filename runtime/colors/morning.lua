-- Ink on light grey.
require('nerve.colors').apply('morning', {
  light = 'e6e6e6 080808 1818e8 d010d0 d010d0 088888 a03030 6818a8 288858 6858c8',
})
