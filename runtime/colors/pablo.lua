-- Dim primaries on black.
require('nerve.colors').apply('pablo', {
  dark = '000000 f8f8f8 848484 20f0f0 20f0f0 18bcbc c4c418 20f020 18c018 6868f8',
})
