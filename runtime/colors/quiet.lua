-- Almost no colour.
require('nerve.colors').apply('quiet', {
  dark = '000000 d8d8d8 747474 d8d8d8 d8d8d8 d8d8d8 d8d8d8 d8d8d8 d8d8d8 d8d8d8',
  light = 'd8d8d8 080808 585858 080808 080808 080808 080808 080808 080808 080808',
})
