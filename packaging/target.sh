# shellcheck shell=bash disable=SC2034
# Sourced: what KNOTWORK_TARGET, or this machine if that is empty, needs.
#
# Sets `platform` (as in x86_64-linux), `format` (a file in formats/), and the tools, for which CC, LD,
# AR, NM, OBJCOPY and DLLTOOL take precedence. These scripts keep to what the bash 3.2 of macOS has.

target=${KNOTWORK_TARGET:-}
system=${target:-$(uname -s)}
machine=${target:-$(uname -m)}
machine=${machine%%-*}
case $system in
    *-windows-gnu | MINGW* | MSYS*) format=pe platform=$machine-windows tool_prefix=$machine-w64-mingw32- ;;
    *-apple-darwin | Darwin) format=macho platform=$machine-macos tool_prefix= ;;
    *) format=elf platform=$machine-linux tool_prefix=${target/-unknown/}- ;;
esac

find_tools() {
    local compiler=${tool_prefix}gcc archiver=${tool_prefix}ar
    if [[ -z $target || ($format == macho && $(uname -s) == Darwin) ]]; then
        tool_prefix='' compiler=cc archiver=ar
        [[ $format == macho ]] || scripts/need.sh gcc=cc binutils=objcopy
        [[ $format != macho || -z $target ]] || compiler="cc -arch ${machine/aarch64/arm64}"
    elif [[ $format == macho ]]; then
        local zig
        zig="$(scripts/pypi-tool.sh "$KNOTWORK_BUILD" ziglang==0.17.1)/python-zig"
        compiler="$zig cc -target $machine-macos.11.0" archiver="$zig ar --format=darwin"
    elif [[ -z ${CC:-} ]]; then
        local package=gcc-${tool_prefix%-}
        [[ $format == elf ]] || package=gcc-mingw-w64-$machine-win32
        scripts/need.sh "${package//_/-}=$compiler"
        [[ $format != elf ]] || scripts/need.sh "libc6-dev-${machine/aarch64/arm64}-cross"
    fi
    read -ra cc <<<"${CC:-$compiler}"
    read -ra ar <<<"${AR:-$archiver}"
    ld=${LD:-${tool_prefix}ld} nm=${NM:-${tool_prefix}nm}
    objcopy=${OBJCOPY:-${tool_prefix}objcopy} dlltool=${DLLTOOL:-${tool_prefix}dlltool}
}
