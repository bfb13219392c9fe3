#!/usr/bin/env bash
# Turns the Rust archive into one variant's static and shared library.
# Usage: build-variant.sh ARCHIVE VERSION FOLDER LIBRARY INTEGER_BYTES REAL_BYTES CONVENTION
set -euo pipefail
archive=$1 version=$2 folder=$3 library=$4 integer_bytes=$5 real_bytes=$6 convention=$7
here=$(dirname "$0")
read -ra cc <<<"${CC:-cc} -O2 -fPIC -std=gnu99 -Wall -Wextra -Werror"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/members"

# The symbol that this variant's Fortran compiler makes of a name.
symbol() {
    case $convention:$1 in
        f2c:*_*) echo "$1__" ;;
        nounderscore:*) echo "$1" ;;
        uppercase:*) echo "${1^^}" ;;
        *) echo "$1_" ;;
    esac
}

# The archive's body for a routine.
body() {
    local name=$1 result=$2 family=i$integer_bytes
    if [[ $real_bytes == 8 && $name == tg03a ]]; then
        name=tg03a_r8
    elif [[ $real_bytes == 8 ]] && grep -q "^${name}d " "$here/routines.txt"; then
        name=${name}d
    elif [[ $convention == f2c && $result == real ]]; then
        family=f2c
    fi
    echo "knotwork_${family}_${name}_"
}

grep '^knotwork_.*[^_]$' "$here/exports.txt" >"$work/public"
names=()
while read -r name count result; do
    for alias in "knotwork_${name}_" "$(symbol "knotwork_$name")"; do
        # Without its underscore, SMOOTH's prefixed name would be that of the modern function.
        grep -qx "$alias" "$work/public" && continue
        echo "$alias" >>"$work/public"
        names+=(-u "$(body "$name" "$result")" --defsym "$alias=$(body "$name" "$result")")
    done
    if [[ $result == real ]]; then
        [[ $real_bytes == 8 || $convention == f2c ]] && result=double || result=float
    fi
    "${cc[@]}" -c "$here/forward.c" -o "$work/members/$name.o" \
        -DNAME="$(symbol "$name")" -DTARGET="knotwork_${name}_" -DRESULT="$result" -DCOUNT="$count"
done < <(grep -v '^#' "$here/routines.txt")

# One object that holds only what the public symbols reach, with everything else in it made local.
mapfile -t roots < <(sed 's/^/--undefined=/' "$work/public")
"${LD:-ld}" -r --gc-sections --force-group-allocation "${roots[@]}" "${names[@]}" "$archive" -o "$work/core.o"
renames=()
for block in tg03b tg03bd; do renames+=(--redefine-sym "${block}_=$(symbol $block)"); done
"${OBJCOPY:-objcopy}" --keep-global-symbols="$work/public" --strip-debug --discard-locals -R .llvmbc -R .llvmcmd \
    "${renames[@]}" "$work/core.o"

blocks=(-DINTEGER="__INT$((8 * integer_bytes))_TYPE__" -DBLOCK="$(symbol tg03b)" -DTWIN="$(symbol tg03bd)")
soname=lib$library.so.${version%%.*}
"${cc[@]}" -shared "${blocks[@]}" "$here/common_shared.c" "$work"/members/*.o "$work/core.o" \
    -Wl,-soname,"$soname",-Bsymbolic-functions,-z,defs,-z,noexecstack,--gc-sections,--as-needed \
    -lm -ldl -lpthread -o "$folder/lib$library.so.$version"
ln -sf "lib$library.so.$version" "$folder/$soname"
ln -sf "$soname" "$folder/lib$library.so"

for part in BLOCK TWIN PROBE CONSTRUCTOR; do
    "${cc[@]}" -c "${blocks[@]}" -DWANT_$part "$here/common_static.c" -o "$work/${part,,}.o"
done
"${LD:-ld}" -r "$work/core.o" "$work/constructor.o" -o "$work/knotwork.o"
rm -f "$folder/lib$library.a"
# The probe comes last, since lld looks for a COMMON block's definition only after its declaration.
"${AR:-ar}" crsD "$folder/lib$library.a" "$work"/members/*.o "$work"/{knotwork,block,twin,probe}.o
