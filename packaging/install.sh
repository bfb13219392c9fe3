#!/usr/bin/env bash
# Copies the staged files, and lists them for uninstall.sh.
# Usage: install.sh STAGE PREFIX
set -euo pipefail
stage=$1 prefix=$2
files=$(cd "$stage" && find . ! -type d -printf '%P\n' | LC_ALL=C sort)
while read -r file; do
    if [[ -L $stage/$file ]]; then
        install -d "$prefix/$(dirname "$file")"
        ln -sf "$(readlink "$stage/$file")" "$prefix/$file"
    else
        # Unlike cp, install replaces a file rather than rewrite it under a running program.
        install -D -m 644 "$stage/$file" "$prefix/$file"
    fi
done <<<"$files"
printf '%s\n' "$files" share/knotwork/installed-files >"$prefix/share/knotwork/installed-files"
echo "Installed knotwork in $prefix. If that is a system prefix, run ldconfig."
