(function_definition (body)? @function.inner) @function.outer
(parameters (_) @parameter.inner)
