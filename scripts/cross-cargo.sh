#!/usr/bin/env bash
# Runs cargo for another target. If the usual toolchain lacks that target's standard library, Debian's
# compiler builds it from source, and the usual toolchain stays as it is.
# Usage: cross-cargo.sh TARGET COMMAND [ARGUMENT...]
set -euo pipefail
target=$1 command=$2
shift 2
if [[ -d $(rustc --print target-libdir --target "$target") ]]; then
    exec "${CARGO:-cargo}" "$command" --target "$target" "$@"
fi
command -v apt-get >/dev/null || { echo "Please run: rustup target add $target" >&2 && exit 1; }
"$(dirname "$0")/need.sh" --no-install-recommends rustc-web cargo-web rust-web-src >&2
export RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1
exec /usr/bin/cargo "$command" -Zbuild-std=std,panic_unwind --target "$target" "$@"
