(function_declaration body: (function_body (_) @function.inner)) @function.outer
(method_declaration body: (function_body (_) @function.inner)) @function.outer
(function_expression body: (_ (_) @function.inner)) @function.outer
(class_declaration body: (_) @class.inner) @class.outer
(formal_parameter) @parameter.inner
(arguments (_) @parameter.inner)
