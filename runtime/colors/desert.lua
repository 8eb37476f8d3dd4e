-- Sand and sky on grey.
require('nerve.colors').apply('desert', {
  dark = '323232 f8f8f4 78ccea f8a4a4 f8a4a4 92f096 eee490 d06464 bcb870 fcdcb0',
})
