(jsx_element) @fold
