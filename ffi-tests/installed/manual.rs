//! Builds and runs the manual's samples. Those in Rust are doctests, and `build_systems` and `families` use those for CMake and fpm.

use crate::harness::samples;
use crate::*;

#[test]
fn every_sample_builds_without_warnings_and_runs() {
    let (shop, module) = (workshop("manual"), PREFIX.join("share/knotwork/knotwork.f90"));
    for (language, file, compiler, extra) in [
        ("c", "sample.c", "gcc", "-std=c99"),
        ("cpp", "sample.cpp", "g++", "-std=c++17"),
        ("f77", "sample.f", "gfortran", "-std=legacy"),
        ("f90", "sample.f90", "gfortran", module.to_str().unwrap()),
    ] {
        for sample in samples(language) {
            shop.write(file, &sample);
            assert!(
                !Link::USUAL.output(&shop, compiler, &["-Wall", "-Werror", extra, file], "knotwork").is_empty(),
                "{sample}"
            );
        }
    }
}
