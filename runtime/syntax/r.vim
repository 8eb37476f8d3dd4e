" R.
if !nerve#syntax#Start('r', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword rKeyword break else for function if in library next repeat return while
syntax keyword rConstant TRUE FALSE NULL NA Inf NaN
syntax match rFunction /\<\h\w*\ze(/
syntax match rStatement /<<\=-\||>\|%[^% ]*%/
