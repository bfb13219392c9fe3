#!/usr/bin/env bash
# Leaves the Rust archive in a folder, with the C files that build/names.rs writes for the libraries.
# Usage: compile-core.sh FOLDER
set -euo pipefail
folder=$1
# shellcheck source=packaging/target.sh
. packaging/target.sh
find_tools

cargo=("${CARGO:-cargo}" rustc)
[[ -z $target ]] || cargo=(scripts/cross-cargo.sh "$target" rustc)
built=$KNOTWORK_BUILD/packaged${target:+-$target}
report=$(KNOTWORK_PACKAGED=1 "${cargo[@]}" --locked --release --lib --crate-type staticlib --target-dir "$built" \
    --message-format json-render-diagnostics)
generated=$(sed -n 's,.*"out_dir":"\([^"]*[/\\]knotwork-[0-9a-f]*[/\\]*out\)".*,\1,p' <<<"$report")

rm -rf "$folder"
mkdir -p "$folder"
cp -R "$generated/names" "$built/$target/release/libknotwork.a" "$folder"
