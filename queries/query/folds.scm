[(named_node) (grouping) (list) (predicate)] @fold
