[(element (end_tag)) (script_element) (style_element) (start_tag) (self_closing_tag)] @indent.begin
[(end_tag) "/>"] @indent.end
[(comment) (raw_text)] @indent.auto
