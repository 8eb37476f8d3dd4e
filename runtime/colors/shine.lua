-- Soft colours on white.
require('nerve.colors').apply('shine', {
  light = 'ffffff 080808 949494 a06868 a06868 088888 107010 6818a8 288858 e88408',
})
