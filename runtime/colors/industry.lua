-- Neon on black.
require('nerve.colors').apply('industry', {
  dark = '000000 f4f4f4 10b0b0 20f0f0 20f0f0 f030f0 ffffff f4f420 20f020 f83030',
})
