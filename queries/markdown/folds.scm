([(section) (fenced_code_block) (indented_code_block) (list)] @fold (#trim! @fold))
