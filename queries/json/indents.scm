[(object) (array)] @indent.begin
["}" "]"] @indent.end
