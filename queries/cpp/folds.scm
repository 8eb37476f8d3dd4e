; inherits: c
[(class_specifier) (namespace_definition) (lambda_expression) (for_range_loop) (try_statement)] @fold
