#!/usr/bin/env bash
# Lays out everything that gets installed. Nothing in it names a prefix, so it works wherever it is put.
# Usage: stage.sh CORE_FOLDER VERSION FOLDER
set -euo pipefail
rm -rf "$3"
mkdir -p "$3"/{include,lib/pkgconfig,lib/cmake/knotwork,share/knotwork,share/doc/knotwork/docs}
compiled=$(cd "$1" && pwd) version=$2 major=${2%%.*} stage=$(cd "$3" && pwd) packaging=$PWD/packaging
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck source=packaging/target.sh
. packaging/target.sh
find_tools
# shellcheck source=packaging/objects.sh
. packaging/objects.sh
# Each format sets `system_libraries` and `c_flags`, and defines link_core and link_library.
# shellcheck source=packaging/formats/elf.sh
. "packaging/formats/$format.sh"

cp include/*.{h,hpp} "$stage/include"
cp fortran/*.{f90,inc} "$stage/share/knotwork"
cp README.md LICENSE-* "$stage/share/doc/knotwork"
cp docs/* "$stage/share/doc/knotwork/docs"
cp packaging/knotwork-targets.cmake "$stage/lib/cmake/knotwork"

cp -R "$compiled"/names/* "$work"
cd "$work/core"
compile modern.c -o modern.o
link_core

libraries=
while read -r library _ _ _ _ _ callers; do
    cd "$work/$library"
    compile_library </dev/null
    link_library "$library" </dev/null
    # A library without a Fortran module of its own has that of the one whose name it extends.
    module=${library//-/_}
    while [[ $module == *_* && ! -f $stage/share/knotwork/$module.f90 ]]; do module=${module%_*}; done
    # A header that serves several dialects picks one by a macro named after the library.
    macro=$(tr a-z- A-Z_ <<<"$library") define=
    if grep -q "defined($macro)" "$stage"/include/*.h; then define=" -D$macro"; fi
    sed -e "s/@DEFINE@/$define/" -e "s/@LIBRARY@/$library/; s/@MODULE@/$module/; s/@VERSION@/$version/; s/@CALLERS@/$callers/" \
        -e "s/@SYSTEM_LIBRARIES@/${system_libraries[*]}/" \
        "$packaging/knotwork.pc.in" >"$stage/lib/pkgconfig/$library.pc"
    libraries+=" $library"
done < <(grep -v '^#' "$packaging/libraries.txt")

pointer_bytes=$("${cc[@]}" -E -P -x c - <<<__SIZEOF_POINTER__ | tr -cd 0-9)
for file in knotwork-config{,-version}.cmake; do
    sed "s/ @LIBRARIES@/$libraries/; s/@VERSION@/$version/; s/@POINTER_BYTES@/$pointer_bytes/" "$packaging/$file.in" \
        >"$stage/lib/cmake/knotwork/$file"
done
