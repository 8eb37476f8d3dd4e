-- Grey on black.
require('nerve.colors').apply('torte', {
  dark = '000000 cccccc 84a0f8 fca4a4 fca4a4 44f8f8 fcfc64 f884f8 64f864 fca410',
})
