//! Builds and runs the manual's samples. Those in Rust are doctests, and `build_systems` and `families` use those for CMake and fpm.

use crate::harness::samples;
use crate::*;

/// The main library, unless a comment names another by its `-l` flag.
fn library_of(sample: &str) -> &str {
    let flag = sample.split_whitespace().find(|word| word.starts_with("-lknotwork"));
    flag.map_or("knotwork", |flag| &flag[2..])
}

#[test]
fn every_sample_builds_without_warnings_and_runs() {
    let shop = workshop("manual");
    for (language, file, compiler, standard) in [
        ("c", "sample.c", "gcc", Some("-std=c99")),
        ("cpp", "sample.cpp", "g++", Some("-std=c++17")),
        ("f77", "sample.f", "gfortran", Some("-std=legacy")),
        ("f90", "sample.f90", "gfortran", None),
    ] {
        for sample in samples(language) {
            shop.write(file, &sample);
            let library = library_of(&sample);
            let extra = standard.map_or_else(|| fortran_module(&PREFIX, library), String::from);
            let output = Link::USUAL.output(&shop, compiler, &["-Wall", "-Werror", &extra, file], library);
            assert!(!output.is_empty(), "{sample}");
        }
    }
}
