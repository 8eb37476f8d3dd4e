-- Cyan and green on black.
require('nerve.colors').apply('ron', {
  dark = '000000 20f4f4 30f030 20f4f4 20f4f4 20f4f4 acd8e8 eca8b8 30a060 f8f820',
})
