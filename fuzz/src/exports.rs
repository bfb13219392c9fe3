//! Drives the target in `tests/fuzzing` that `KNOTWORK_FUZZ_TARGET` names. Even a caught panic aborts.

#![no_main]

#[path = "../../tests/common/mod.rs"]
mod common;
#[path = "../../tests/fuzzing/fitpack.rs"]
mod fitpack;
#[path = "../../tests/fuzzing/gcv.rs"]
mod gcv;
#[path = "../../tests/fuzzing/input.rs"]
mod input;
#[path = "../../tests/fuzzing/modern.rs"]
mod modern;
#[path = "../../tests/fuzzing/targets.rs"]
mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<targets::Target> = LazyLock::new(|| {
    let wanted = std::env::var("KNOTWORK_FUZZ_TARGET").expect("KNOTWORK_FUZZ_TARGET is set");
    targets::TARGETS.iter().find(|(name, _)| *name == wanted).expect("a known target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| targets::run(*TARGET, bytes));
