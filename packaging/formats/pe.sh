# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by stage.sh: the DLLs, import libraries and static libraries for Windows with MinGW.

system_libraries=(-lntdll -lsynchronization)
c_flags=(-fno-ident)

# Writes the definition of the DLL for NAME, which exports the symbols on standard input.
definition() {
    printf 'LIBRARY "lib%s.dll"\nEXPORTS\n' "$1"
    cat
}

link_dll() {
    local name=$1
    shift
    mkdir -p "$stage/bin"
    "${cc[@]}" -shared -static-libgcc -s "$@" -Wl,--gc-sections "${system_libraries[@]}" -o "$stage/bin/lib$name.dll"
}

link_core() {
    extract_core
    # Another Rust library in the same program has one too.
    "$objcopy" --localize-symbol=rust_eh_personality --strip-debug -R .llvmbc -R .llvmcmd core.o
    private_symbols | definition knotwork-core >core.def
    link_dll knotwork-core core.def modern.o core.o
    "$dlltool" -d core.def -t core -l libknotwork-core.dll.a
}

link_library() {
    local library=$1 core_imports=$work/core/libknotwork-core.dll.a linked_in=({block-users,static}/*.o)
    cut -d ' ' -f 1 blocks.txt >data.txt
    { grep -vxFf data.txt exports.txt && sed 's/$/ DATA/' data.txt; } | definition "$library" >dll.def
    link_dll "$library" dll.def {routines,block-users,shared}/*.o modern.o "$core_imports"

    # A program cannot share a COMMON block with a DLL. So the import library holds the blocks, and links
    # the routines that use them into the program, from where they tell the core which block is theirs.
    { [[ ${#linked_in[@]} == 0 ]] || "$nm" --extern-only --defined-only --format=just-symbols "${linked_in[@]}"; } >linked-in.txt
    grep -vxFf linked-in.txt exports.txt | definition "$library" >imports.def
    "$dlltool" -d imports.def -t "$library" -l "lib$library.dll.a"
    if [[ ${#linked_in[@]} != 0 ]]; then
        "${ar[@]}" x "$core_imports"
        "${ar[@]}" rsD "lib$library.dll.a" "${linked_in[@]}" core*.o
    fi
    cp "lib$library.dll.a" "$stage/lib"
    archive_with_core "$library"
}
