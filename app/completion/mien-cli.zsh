#compdef mien-cli
# Zsh completion for mien-cli, which supplies the words itself.
if compset -P 1 '*='; then
    _files
    return
fi
local -a offers=(${(f)"$(mien-cli --complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
compadd -S '' -- ${(M)offers:#*=}
compadd -- ${offers:#*=}
if ((CURRENT > 2 && ($#offers == 0 || CURRENT == 3))) && [[ $PREFIX != -* ]]; then
    _files
fi
return 0
