-- Yellow on bright blue.
require('nerve.colors').apply('blue', {
  dark = '0a1a8c f5dc50 9ab0e8 6ff0f0 6ff0f0 e0e4f0 ffffff 70f090 ffb060 ff90f0',
})
