" The OpenGL shading language.
if !nerve#syntax#Start('glsl', #{line: ['//'], block: '/* */', quotes: '" '''})
  finish
endif

syntax keyword glslKeyword if else for while do switch case default break continue return try catch finally throw
syntax keyword glslKeyword const discard in inout layout out struct uniform
syntax keyword glslType bool float int uint void
syntax keyword glslConstant true false
syntax match glslFunction /\<\h\w*\ze(/
syntax match glslType /\<\%([biud]\=vec\d\|mat\d\|sampler\w\+\)\>/
syntax match glslPreProc /^\s*#.*/
