(function_declaration body: (_)? @function.inner) @function.outer
(function_definition body: (_)? @function.inner) @function.outer
(table_constructor) @class.outer @class.inner
(parameters (_) @parameter.inner)
(arguments (_) @parameter.inner)
