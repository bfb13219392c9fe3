#!/usr/bin/env bash
# Copies the staged files, and lists them for uninstall.sh.
# Usage: install.sh STAGE PREFIX
set -euo pipefail
stage=$1 prefix=$2
files=$(cd "$stage" && find . ! -type d | cut -c 3- | LC_ALL=C sort)
while read -r file; do
    [[ -d $prefix/${file%/*} ]] || install -d "$prefix/${file%/*}"
    if [[ -L $stage/$file ]]; then
        ln -sf "$(readlink "$stage/$file")" "$prefix/$file"
    else
        mode=644
        [[ $file != bin/* ]] || mode=755
        # Unlike cp, install replaces a file rather than rewrite it under a running program.
        install -m $mode "$stage/$file" "$prefix/$file"
    fi
done <<<"$files"
printf '%s\n' "$files" share/knotwork/installed-files >"$prefix/share/knotwork/installed-files"
echo "Installed knotwork in $prefix. If that is a system prefix on Linux, run ldconfig."
