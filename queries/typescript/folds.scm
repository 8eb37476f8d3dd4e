; inherits: ecma
[(interface_declaration) (enum_declaration) (type_alias_declaration) (internal_module) (abstract_class_declaration)] @fold
