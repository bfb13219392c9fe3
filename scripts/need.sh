#!/usr/bin/env bash
# Installs whichever of the named Debian packages are missing, and says so.
# Usage: need.sh [--no-install-recommends] PACKAGE[=COMMAND]...
# A package counts as present if its command is.
set -euo pipefail
options=()
[[ $1 != --* ]] || { options=("$1") && shift; }
missing=()
for wanted in "$@"; do
    package=${wanted%%=*}
    command -v "${wanted##*=}" >/dev/null && continue
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' && continue
    missing+=("$package")
done
[[ ${#missing[@]} == 0 ]] && exit 0

if ! command -v apt-get >/dev/null; then
    echo "Please install these, as your system names them: ${missing[*]}" >&2
    exit 1
fi
echo "Installing with apt-get: ${missing[*]}"
as_root=()
[[ $EUID == 0 ]] || as_root=(sudo)
# Parallel make jobs take turns, since apt-get would fail rather than wait.
exec 9<"$0"
flock 9
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove "${options[@]}" "${missing[@]}" >/dev/null
