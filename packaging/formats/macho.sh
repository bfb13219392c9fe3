# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by stage.sh: the libraries for macOS.

# Its linker reads no thin archives, so a static link names the core.
system_libraries=(-lknotwork-core)
c_flags=(-fPIC)

# Links NAME from the remaining arguments, and exports the symbols on standard input.
link_dylib() {
    local file=lib$1.$major.dylib
    shift
    sed 's/^/_/' >exports.list
    "${cc[@]}" -shared "$@" -Wl,-install_name,"@rpath/$file" -Wl,-exported_symbols_list,exports.list -Wl,-dead_strip \
        -Wl,-current_version,"$version" -Wl,-compatibility_version,"$major.0.0" -o "$stage/lib/$file"
}

link_core() {
    extract_core
    private_symbols | link_dylib knotwork-core modern.o core.o
    "${ar[@]}" crs "$stage/lib/libknotwork-core.a" core.o
}

link_library() {
    local library=$1 members=({routines,block-users,static}/*.o)
    link_dylib "$library" {routines,block-users,shared}/*.o modern.o "$stage/lib/libknotwork-core.$major.dylib" \
        -Wl,-rpath,@loader_path <exports.txt
    ln -s "lib$library.$major.dylib" "$stage/lib/lib$library.dylib"
    [[ $library != "$main_library" ]] || members+=("$work/core/core.o")
    "${ar[@]}" crs "$stage/lib/lib$library.a" "${members[@]}"
}
