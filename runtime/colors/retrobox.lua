-- Warm, faded colours.
require('nerve.colors').apply('retrobox', {
  dark = '1e1d1c e8d8b4 948474 d0889c b4b830 84a49c f45040 8cbc80 f4bc38 f88420',
  light = 'f8f0cc 403834 908070 8c4070 787410 106878 981010 447858 b07418 ac4008',
})
