-- Strong colours on white.
require('nerve.colors').apply('delek', {
  light = 'ffffff 101010 d82020 109020 109020 008890 1030e8 b818b8 1030e8 e0208c',
})
