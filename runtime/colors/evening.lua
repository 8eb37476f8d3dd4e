-- White on slate.
require('nerve.colors').apply('evening', {
  dark = '303034 fcfcfc 88a4f8 f8a8a8 f8a8a8 48f4f4 f8f868 f488f4 68f468 fca820',
})
