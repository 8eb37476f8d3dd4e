" go.mod and go.work.
if !nerve#syntax#Start('gomod', #{line: ['//'], quotes: '"', numbers: 0})
  finish
endif

syntax keyword gomodKeyword exclude go module replace require retract tool toolchain use
syntax match gomodNumber /\s\zsv\=\d\S*/
