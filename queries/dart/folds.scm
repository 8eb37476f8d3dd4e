[
  (class_declaration) (enum_declaration) (mixin_declaration) (extension_declaration) (block) (switch_block)
  (arguments) (list_literal) (set_or_map_literal)
] @fold
