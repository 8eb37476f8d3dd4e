[(compound_statement) (subshell) (if_statement) (do_group) (case_statement) (case_item) (array)] @indent.begin
["then" (elif_clause) (else_clause)] @indent.branch
["}" "fi" "done" "esac"] @indent.end
[(subshell ")" @indent.end) (array ")" @indent.end)]
[(heredoc_body) (string) (raw_string)] @indent.auto
; What goes on in a further line.
[(command) (list) (pipeline)] @indent.continue
