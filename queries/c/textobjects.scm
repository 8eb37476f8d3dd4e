(function_definition body: (_) @function.inner) @function.outer
(struct_specifier body: (_) @class.inner) @class.outer
(union_specifier body: (_) @class.inner) @class.outer
(enum_specifier body: (_) @class.inner) @class.outer
(parameter_list (_) @parameter.inner)
(argument_list (_) @parameter.inner)
