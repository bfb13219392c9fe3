#!/usr/bin/env bash
# Packs the staged files into an archive that is named after the version and the platform.
# Usage: dist.sh STAGE VERSION FOLDER
set -euo pipefail
# shellcheck source=packaging/target.sh
. packaging/target.sh
name=knotwork-$2-$platform
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -RP "$1" "$work/$name"
tar -czf "$3/$name.tar.gz" --owner=0 --group=0 -C "$work" "$name"
echo "Wrote $3/$name.tar.gz"
