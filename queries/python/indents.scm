[
  (function_definition) (class_definition) (if_statement) (for_statement) (while_statement) (with_statement)
  (try_statement) (match_statement) (case_clause)
  (argument_list) (parameters) (parenthesized_expression) (dictionary) (list) (set) (tuple)
  (dictionary_comprehension) (list_comprehension) (set_comprehension) (generator_expression)
] @indent.begin
[(elif_clause) (else_clause) (except_clause) (finally_clause)] @indent.branch
["}" ")" "]"] @indent.end
[(return_statement) (raise_statement) (pass_statement) (break_statement) (continue_statement)] @indent.dedent
(string) @indent.auto
[
  (argument_list) (parameters) (parenthesized_expression) (dictionary) (list) (set) (tuple)
  (dictionary_comprehension) (list_comprehension) (set_comprehension) (generator_expression)
] @indent.align
