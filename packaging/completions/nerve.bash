_nerve() {
    local word=${COMP_WORDS[COMP_CWORD]}
    if [[ ${COMP_WORDS[COMP_CWORD - 1]} == --ssh ]]; then
        mapfile -t COMPREPLY < <(compgen -A hostname -- "$word")
    elif [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W '--api-info --attach --clean --cmd --embed --headless --help --listen
            --noplugin --remote --remote-expr --remote-send --remote-silent --remote-tab --remote-ui --remote-wait
            --server --ssh --startuptime --version' -- "$word")
    fi
}
complete -o bashdefault -o default -F _nerve nerve
