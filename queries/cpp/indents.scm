; inherits: c
(condition_clause) @indent.begin
(access_specifier) @indent.branch
(condition_clause) @indent.align
