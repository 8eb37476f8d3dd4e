-- Muted colours on charcoal.
require('nerve.colors').apply('habamax', {
  dark = '1d1d1d c4c4c4 787878 d4885c 64ac64 88acac ac88ac acac88 6088ac 608888',
})
