; The steps of build pipelines.
((block_mapping_pair key: (flow_node) @_key value: (block_node (block_scalar) @injection.content))
  (#any-of? @_key "run" "script")
  (#offset! @injection.content 0 1 0 0)
  (#set! injection.language "bash"))
