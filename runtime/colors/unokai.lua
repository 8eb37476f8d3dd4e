-- Pink, lime and yellow on olive grey.
require('nerve.colors').apply('unokai', {
  dark = '282924 f6f6f0 78745c ac84f8 e4d874 a4e030 f42c74 f42c74 68d4ec 80bcb4',
})
