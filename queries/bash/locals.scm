((program) @local.scope (#set! scope.hoists))
(function_definition) @local.scope

((function_definition name: (word) @local.definition.function) (#set! definition.scope "parent"))
(declaration_command
  ["local" "declare"]
  [(variable_name) @local.definition.var (variable_assignment name: (variable_name) @local.definition.var)])

[(variable_name) @local.reference (command_name (word) @local.reference)]
