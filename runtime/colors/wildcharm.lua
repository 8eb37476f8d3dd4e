-- Vivid colours.
require('nerve.colors').apply('wildcharm', {
  dark = '000000 d0d0d0 787878 f86088 10d460 f888f8 10acf8 10d4d4 f8ac10 8860f8',
  light = 'ffffff 080808 888888 d00808 088408 840884 0860d0 088484 ac6008 6008d0',
})
