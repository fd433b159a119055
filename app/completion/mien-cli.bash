# Bash completion for mien-cli, which supplies the words itself.
_mien_cli() {
    local cur words cword
    _init_completion -n = || return
    if [[ $cur == *=* ]]; then
        cur=${cur#*=}
        _filedir
        return
    fi
    mapfile -t COMPREPLY < <(mien-cli --complete "${words[@]:1:cword-1}" "$cur" 2>/dev/null)
    if [[ ${COMPREPLY[0]:-} == *= ]]; then
        compopt -o nospace
    elif [[ $cword -gt 1 && $cur != -* && (${#COMPREPLY[@]} -eq 0 || $cword -eq 2) ]]; then
        _filedir
    fi
}
complete -F _mien_cli mien-cli
