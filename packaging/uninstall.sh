#!/usr/bin/env bash
# Removes what install.sh put in a prefix.
# Usage: uninstall.sh PREFIX
set -euo pipefail
cd "$1"
mapfile -t files <share/knotwork/installed-files
rm -f -- "${files[@]}"
rmdir --ignore-fail-on-non-empty lib/cmake/knotwork share/knotwork share/doc/knotwork/docs share/doc/knotwork
