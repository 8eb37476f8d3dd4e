([(table) (table_array_element) (array)] @fold (#trim! @fold))
