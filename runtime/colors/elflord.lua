-- Cyan on black.
require('nerve.colors').apply('elflord', {
  dark = '000000 20f0f0 84a4f4 f030f0 f030f0 50f8f8 b85050 f088f0 68f068 f83030',
})
