" Ruby.
if !nerve#syntax#Start('ruby', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword rubyKeyword alias and begin break case class def do else elsif end ensure extend for if in include
syntax keyword rubyKeyword module next not or private protected raise require require_relative rescue retry return
syntax keyword rubyKeyword self super then unless until when while yield attr_accessor attr_reader attr_writer
syntax keyword rubyConstant true false nil
syntax match rubyFunction /\<\h\w*\ze(/
syntax match rubyType /\<\u\w*\l\w*\>/
syntax match rubyIdentifier /[@$]@\=\h\w*/
syntax match rubyConstant /:\@<!:\h\w*[?!]\=\|\<\h\w*:\ze\s/
syntax region rubyString start=/<<[-~]\=['"]\=\z(\u\w*\)/ end=/^\s*\z1$/
syntax region rubyComment start=/^=begin/ end=/^=end/
