-- Green on black.
require('nerve.colors').apply('murphy', {
  dark = '000000 8cf48c fca820 fcfcfc fcfcfc 20f4f4 f8f820 f0dcb0 c0c0c0 f030f0',
})
