[(rule_set) (media_statement) (keyframes_statement) (supports_statement) (comment)] @fold
