#!/usr/bin/env bash
# Fuzzes each target under AddressSanitizer. What fails lands in fuzz/artifacts.
# Usage: fuzz.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
seconds=${1:-240}
targets=("${@:2}")
[[ ${#targets[@]} -gt 0 ]] || targets=(smoot evaluators solvers smooth splfit fit shaped interpolate import
    adaptive gcvspl splder cubgcv curfit concon splev)

scripts/need.sh g++
command -v cargo-fuzz >/dev/null || { echo "Installing cargo-fuzz" && cargo install cargo-fuzz --locked; }
# Lets a stable compiler use the sanitizer.
export RUSTC_BOOTSTRAP=1
for target in "${targets[@]}"; do
    mkdir -p "fuzz/corpus/$target" fuzz/artifacts
    KNOTWORK_FUZZ_TARGET=$target cargo fuzz run --codegen-units 16 exports "fuzz/corpus/$target" -- \
        -max_total_time="$seconds" -max_len=700 -len_control=0 -timeout=10 -artifact_prefix="fuzz/artifacts/$target-"
done
