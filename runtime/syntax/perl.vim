" Perl.
if !nerve#syntax#Start('perl', #{line: ['\%(^\|\s\)\zs#'], quotes: '" '''})
  finish
endif

syntax keyword perlKeyword and cmp die do else elsif eq eval for foreach ge gt if last le local lt my ne next not or
syntax keyword perlKeyword our package print require return say sub unless until use while
syntax keyword perlConstant undef
syntax match perlFunction /\<\h\w*\ze(/
syntax match perlIdentifier /[$@%]\h\w*/
syntax region perlComment start=/^=\l/ end=/^=cut/
