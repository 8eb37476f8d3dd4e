-- Pastels on plum.
require('nerve.colors').apply('sorbet', {
  dark = '171822 d8d8dc ac88d4 d46060 d4ac60 88d460 88acd4 60acac 88acd4 ac88d4',
})
