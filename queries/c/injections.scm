((preproc_arg) @injection.content (#set! injection.self))
