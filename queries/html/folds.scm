[(element) (script_element) (style_element) (comment)] @fold
