#!/bin/sh
# Double-click to open the course.

stay() {
    printf '\nPress Return to close. / Appuyez sur Entrée pour fermer. '
    read -r _
    exit 1
}

# macOS's own python3 is too old, and may hide a recent one further along the PATH.
IFS=:
set -f
for folder in $PATH; do
    for name in python3 python; do
        # Without Apple's developer tools, this one only offers to download them.
        [ "$folder/$name" = /usr/bin/python3 ] && [ -d /System/Library ] && continue
        if "$folder/$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$folder/$name" "$(dirname "$0")/start.py" "$@" || stay
            exit 0
        fi
    done
done

echo "The kit needs Python 3.11 or later, and none was found.
Install it from the address below, then double-click this file again.

Le kit demande Python 3.11 ou plus, qui n'a pas été trouvé.
Installez-le depuis l'adresse ci-dessous, puis double-cliquez de nouveau sur ce fichier.

https://www.python.org/downloads/"
stay
