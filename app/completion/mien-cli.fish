# Fish completion for mien-cli, which supplies the words itself.
function __mien_cli_offers
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    mien-cli --complete $words[2..] "$typed" 2>/dev/null
end
complete -c mien-cli -a '(__mien_cli_offers)'
