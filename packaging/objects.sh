# shellcheck shell=bash disable=SC2154
# Sourced by stage.sh: what every format does with object files. Each function works in the current
# folder, which is one that build/names.rs describes.

shopt -s nullglob

# The one library whose files work on their own, wherever the format allows it.
main_library=knotwork

compile() {
    "${cc[@]}" -O2 -std=gnu99 -Wall -Wextra -Werror "${c_flags[@]}" -c "$@"
}

# Leaves an object beside each C file, and those for the COMMON blocks in shared/ and static/.
compile_library() {
    local file block caller integer part
    for file in modern.c */*.c; do
        compile "$file" -o "${file%.c}.o"
    done
    mkdir shared static
    while read -r block caller integer; do
        local names=(-DBLOCK="$block" -DCALLER="$caller" -DPROBE="${caller}_probe" -DINTEGER="$integer")
        compile "${names[@]}" "$packaging/common_shared.c" -o "shared/$block.o"
        # They sort in this order, since lld looks for a COMMON block's definition only after its declaration.
        for part in CALLER DEFINITION PROBE; do
            compile "${names[@]}" -DWANT_$part "$packaging/common_static.c" -o "static/$part-$block.o"
        done
    done <blocks.txt
}

# The core's global symbols.
core_symbols() {
    cat "$work"/core/{entries,modern}.txt
    echo knotwork_private_messages
}

# Those of the core's shared library.
private_symbols() {
    cat "$work/core/entries.txt"
    sed 's/^knotwork_/knotwork_private_/' "$work/core/modern.txt"
}

# Takes the object into which link-time optimisation has put all the Rust code.
extract_core() {
    local member
    member=$("${ar[@]}" t "$compiled/libknotwork.a" | grep '^knotwork')
    "${ar[@]}" x "$compiled/libknotwork.a" "$member"
    mv "$member" core.o
}

# The main library's archive holds the core. The others are thin: they refer to one copy in lib/knotwork.
archive_with_core() {
    local library=$1 members=({routines,block-users,static}/*.o)
    if [[ $library == "$main_library" ]]; then
        "${ar[@]}" crsD "$stage/lib/lib$library.a" "${members[@]}" "$work/core/core.o"
        return
    fi
    mkdir -p "$stage/lib/knotwork/$library"
    cp "$work/core/core.o" "$stage/lib/knotwork"
    cp "${members[@]}" "$stage/lib/knotwork/$library"
    members=("${members[@]##*/}")
    (cd "$stage/lib" && "${ar[@]}" crsDT "lib$library.a" "${members[@]/#/knotwork/$library/}" knotwork/core.o)
}
