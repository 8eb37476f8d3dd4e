; inherits: c
(class_specifier body: (_) @class.inner) @class.outer
(lambda_expression body: (_) @function.inner) @function.outer
(template_argument_list (_) @parameter.inner)
