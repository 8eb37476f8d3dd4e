" ESLint.
let current_compiler = 'eslint'
CompilerSet makeprg=npx\ eslint\ --format\ stylish
CompilerSet errorformat=%\\s%#%l:%c\ %#\ %trror\ \ %m,
      \%\\s%#%l:%c\ %#\ %tarning\ \ %m,
      \%-P%f,
      \%-G%.%#
