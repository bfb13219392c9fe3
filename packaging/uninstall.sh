#!/usr/bin/env bash
# Removes what install.sh put in a prefix.
# Usage: uninstall.sh PREFIX
set -euo pipefail
cd "$1"
files=$(<share/knotwork/installed-files)
tr '\n' '\0' <<<"$files" | xargs -0 rm -f --
# Our own folders, the inner ones first, unless something else has been put in them.
sed -n 's,^\(.*/knotwork\(/.*\)*\)/[^/]*$,\1,p' <<<"$files" | LC_ALL=C sort -ru | while read -r folder; do
    [[ -n $(ls -A "$folder") ]] || rmdir "$folder"
done
