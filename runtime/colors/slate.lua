-- Pastels on slate.
require('nerve.colors').apply('slate', {
  dark = '272727 fcfcfc 787878 fca4a4 88ccec fc8c88 6490f8 d86060 6490f8 d4d488',
})
