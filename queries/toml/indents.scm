[(array) (inline_table)] @indent.begin
["}" "]"] @indent.end
(string) @indent.auto
