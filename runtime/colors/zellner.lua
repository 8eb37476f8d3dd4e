-- Red and brown on white.
require('nerve.colors').apply('zellner', {
  light = 'ffffff 080808 e81010 d810d8 d810d8 1010e8 a02c2c 9c24e8 1010e8 d810d8',
})
