-- Grey on night blue.
require('nerve.colors').apply('darkblue', {
  dark = '050a3c c8ccd8 84a4f4 f8a4a4 f8a4a4 50f0f0 f8f870 f090f0 70f070 ffaa30',
})
