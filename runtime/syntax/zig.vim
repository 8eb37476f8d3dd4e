" Zig.
if !nerve#syntax#Start('zig', #{line: ['//'], quotes: '" '''})
  finish
endif

syntax keyword zigKeyword if else for while switch break continue return try catch and or orelse align comptime const
syntax keyword zigKeyword defer enum errdefer error export extern fn inline packed pub struct test union unreachable
syntax keyword zigKeyword var volatile
syntax keyword zigType anyerror anytype bool isize noreturn type usize void
syntax keyword zigConstant true false null undefined
syntax match zigFunction /\<\h\w*\ze(/
syntax match zigType /\<\u\w*\l\w*\>/
syntax match zigPreProc /@\h\w*/
syntax match zigType /\<[iuf]\d\+\>/
syntax match zigString /\\\\.*/
