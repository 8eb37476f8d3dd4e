-- Few colours.
require('nerve.colors').apply('lunaperche', {
  dark = '000000 c8c8c8 90b4f8 f890f8 f8d488 c8c8c8 ececec 60d4d4 ececec 60acac',
  light = 'ffffff 080808 0860d0 a808a8 a85c08 080808 303030 086060 303030 088484',
})
