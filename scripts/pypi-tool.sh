#!/usr/bin/env bash
# Installs one package from PyPI into a folder of its own, unless it is there, and prints where its commands are.
# Usage: pypi-tool.sh BUILD_FOLDER PACKAGE==VERSION
set -euo pipefail
folder=$1/tools/${2/==/-}
if [[ ! -e $folder/ready ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || "$(dirname "$0")/need.sh" python3-venv
    echo "Installing into $folder: $2"
    python3 -m venv "$folder"
    "$folder/bin/python" -m pip install --quiet --disable-pip-version-check "$2"
    touch "$folder/ready"
fi >&2
echo "$folder/bin"
