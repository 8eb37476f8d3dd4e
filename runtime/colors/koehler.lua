-- Bright colours on black.
require('nerve.colors').apply('koehler', {
  dark = '000000 fcfcfc 84a0f8 fca4a4 fca4a4 44f8f8 fcfc64 f884f8 64f864 fca410',
})
