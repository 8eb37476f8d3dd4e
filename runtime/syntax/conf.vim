" Configuration files of any kind.
if !nerve#syntax#Start('conf', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

