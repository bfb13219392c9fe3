# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by stage.sh: the libraries for Linux and other ELF systems.

system_libraries=(-lm -ldl -lpthread)
c_flags=(-fPIC -fno-plt)

# Links NAME from the remaining arguments, and exports the symbols on standard input.
link_shared() {
    local name=$1
    shift
    { echo '{ global:' && sed 's/$/;/' && echo 'local: *; };'; } >exports.map
    # Unloading would leak the key of the threads' messages each time.
    "${cc[@]}" -shared "$@" -Wl,-soname,"lib$name.so.$major",--version-script=exports.map,-Bsymbolic-functions \
        -Wl,-z,defs,-z,noexecstack,-z,nodelete,--gc-sections,--as-needed "${system_libraries[@]}" \
        -o "$stage/lib/lib$name.so.$version"
    ln -s "lib$name.so.$version" "$stage/lib/lib$name.so.$major"
}

link_core() {
    # One object that holds only what the core's symbols reach, with everything else in it made local.
    core_symbols >global.txt
    # Once a static program has any of POSIX threads, gfortran's runtime calls these, through weak references.
    printf '%s\n' pthread_mutex_{init,destroy,lock,trylock,unlock} pthread_cond_{init,destroy,wait,broadcast} |
        cat - global.txt | sed 's/^/--undefined=/' >roots.txt
    "$ld" -r --gc-sections --force-group-allocation @roots.txt "$compiled/libknotwork.a" -o core.o
    "$objcopy" --keep-global-symbols=global.txt --strip-debug --discard-locals -R .llvmbc -R .llvmcmd core.o
    { private_symbols && echo knotwork_private_messages; } | link_shared knotwork-core modern.o core.o
}

link_library() {
    local library=$1 objects=({routines,block-users,shared}/*.o)
    if [[ $library == "$main_library" ]]; then
        { cat exports.txt && echo knotwork_private_messages; } | link_shared "$library" "${objects[@]}" "$work/core/core.o"
    else
        link_shared "$library" "${objects[@]}" modern.o "$stage/lib/libknotwork-core.so.$major" \
            -Wl,--enable-new-dtags,-rpath,\$ORIGIN <exports.txt
    fi
    ln -s "lib$library.so.$major" "$stage/lib/lib$library.so"
    archive_with_core "$library"
}
