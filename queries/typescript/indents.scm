; inherits: ecma
[(interface_body) (enum_body) (object_type) (tuple_type)] @indent.begin
