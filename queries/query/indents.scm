[(named_node) (grouping) (list) (predicate)] @indent.begin
[")" "]"] @indent.end
