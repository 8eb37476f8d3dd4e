" Protocol Buffers.
if !nerve#syntax#Start('proto', #{line: ['//'], block: '/* */', quotes: '" '''})
  finish
endif

syntax keyword protoKeyword enum extend import map message oneof option optional package repeated required reserved
syntax keyword protoKeyword returns rpc service stream syntax
syntax keyword protoType bool bytes double fixed32 fixed64 float int32 int64 sint32 sint64 string uint32 uint64
syntax keyword protoConstant true false
syntax match protoType /\<\u\w*\l\w*\>/
