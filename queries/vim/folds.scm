[(function_definition) (if_statement) (for_loop) (while_loop) (try_statement) (lua_statement)] @fold
