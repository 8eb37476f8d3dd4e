[(function_definition) (if_statement) (for_loop) (while_loop) (try_statement)] @indent.begin
[(else_statement) (elseif_statement) (catch_statement) (finally_statement)] @indent.branch
["endfunction" "endif" "endfor" "endwhile" "endtry"] @indent.end
[(heredoc) (script)] @indent.auto
