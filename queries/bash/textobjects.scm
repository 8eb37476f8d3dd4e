(function_definition body: (_) @function.inner) @function.outer
(command argument: (_) @parameter.inner)
