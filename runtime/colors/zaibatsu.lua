-- Neon on deep purple.
require('nerve.colors').apply('zaibatsu', {
  dark = '100428 fcfcfc acacf8 f8f860 f8f860 60f8f8 f8acf8 10acf8 f860ac 88f810',
})
