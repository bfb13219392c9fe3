#!/usr/bin/env bash
# Lays out everything that gets installed. Nothing in it names a prefix, so it works wherever it is put.
# Usage: stage.sh ARCHIVE VERSION FOLDER
set -euo pipefail
archive=$1 version=$2 stage=$3
here=$(dirname "$0")
rm -rf "$stage"
mkdir -p "$stage"/{include,lib/pkgconfig,lib/cmake/knotwork,share/knotwork,share/doc/knotwork/docs}

cp include/knotwork.{h,hpp} "$stage/include"
cp fortran/knotwork{,_tg03_write}.f90 "$stage/share/knotwork"
cp README.md LICENSE-* "$stage/share/doc/knotwork"
cp docs/* "$stage/share/doc/knotwork/docs"

libraries=()
while read -r library integer_bytes real_bytes convention callers; do
    "$here/build-variant.sh" "$archive" "$version" "$stage/lib" "$library" "$integer_bytes" "$real_bytes" "$convention"
    sed "s/@LIBRARY@/$library/; s/@VERSION@/$version/; s/@CALLERS@/$callers/" "$here/knotwork.pc.in" \
        >"$stage/lib/pkgconfig/$library.pc"
    libraries+=("$library")
done < <(grep -v '^#' "$here/variants.txt")

for file in knotwork-config{,-version}.cmake; do
    sed "s/@LIBRARIES@/${libraries[*]}/; s/@VERSION@/$version/; s/@MAJOR@/${version%%.*}/" "$here/$file.in" \
        >"$stage/lib/cmake/knotwork/$file"
done
