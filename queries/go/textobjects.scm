(function_declaration body: (_) @function.inner) @function.outer
(method_declaration body: (_) @function.inner) @function.outer
(func_literal body: (_) @function.inner) @function.outer
(type_declaration (type_spec type: (struct_type (_) @class.inner))) @class.outer
(parameter_list (_) @parameter.inner)
(argument_list (_) @parameter.inner)
