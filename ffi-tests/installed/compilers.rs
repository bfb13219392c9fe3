//! The drivers under each compiler, linker and set of flags.

use crate::harness::{FORTRAN_77_DRIVERS, LEGACY_C_OUTPUT, run};
use crate::*;

fn driver(name: &str) -> String {
    source(&format!("fortran/drivers/{name}"))
}

fn shipped(variable: &str) -> String {
    pkg_config(&PREFIX, &[&format!("--variable={variable}"), "knotwork"]).remove(0)
}

/// Compiles once, and links in every way. `edit` may change each object file.
fn fortran_drivers_pass(
    compiler: &str,
    flags: &[&str],
    library: &str,
    extra: &[String],
    edit: impl Fn(&Workshop, &str),
) {
    let shop = workshop(&format!("{compiler}-{library}-{}", flags.concat()));
    let compile = |path: &str| {
        let object = format!("{}.o", path.rsplit('/').next().unwrap());
        run(shop.command(compiler).args(flags).args(["-c", path, "-o", &object]));
        edit(&shop, &object);
        object
    };
    let shared: Vec<String> =
        [driver("check.f"), shipped("fortran_module")].iter().chain(extra).map(|path| compile(path)).collect();
    let link_flags = flags.iter().filter(|flag| flag.starts_with("-static")).map(|flag| flag.to_string());
    for (name, expected) in FORTRAN_77_DRIVERS.into_iter().chain([("module.f90", "ok\n")]) {
        let arguments: Vec<String> =
            [compile(&driver(name))].into_iter().chain(shared.clone()).chain(link_flags.clone()).collect();
        for link in Link::ALL {
            assert_eq!(link.output(&shop, compiler, &arguments, library), expected, "{name}, {link:?}");
        }
    }
}

#[test]
fn gfortran_with_the_flags_of_each_variant() {
    for (library, flags) in [
        ("knotwork", &["-O2", "-ffpe-trap=invalid,zero,overflow"][..]),
        ("knotwork-r8", &["-fdefault-real-8", "-fdefault-double-8"]),
        ("knotwork-i8", &["-fdefault-integer-8"]),
        ("knotwork-r8i8", &["-fdefault-real-8", "-fdefault-double-8", "-fdefault-integer-8"]),
        ("knotwork-f2c", &["-ff2c"]),
        ("knotwork-nounderscore", &["-fno-underscoring"]),
    ] {
        fortran_drivers_pass("gfortran", flags, library, &[], |_, _| ());
    }
}

#[test]
fn the_demo_gives_the_same_integral_with_each_variants_flags_alone() {
    let shop = workshop("sunspots");
    for (library, flag) in [
        ("knotwork", "-O2"),
        ("knotwork-r8", "-fdefault-real-8"),
        ("knotwork-i8", "-fdefault-integer-8"),
        ("knotwork-f2c", "-ff2c"),
    ] {
        run(shop.command("gfortran").args([flag, &source("examples/sunspots.f")]).args(Link::USUAL.flags(library)));
        // The trapezoidal rule gives a mean of 49.9.
        assert!(run(shop.program().arg(source("data/sunspots.csv"))).ends_with("a mean of 49.9\n"), "{library}");
    }
}

/// No free compiler makes them, so gfortran's symbols are renamed.
#[test]
fn upper_case_symbols() {
    let exports = std::fs::read_to_string(source("packaging/exports.txt")).unwrap();
    let renames: Vec<String> = exports
        .lines()
        .filter_map(|symbol| Some(format!("--redefine-sym={symbol}={}", symbol.strip_suffix('_')?.to_uppercase())))
        .collect();
    fortran_drivers_pass("gfortran", &[], "knotwork-uppercase", &[], |shop, object| {
        drop(run(shop.command("objcopy").args(&renames).arg(object)))
    });
}

/// A static runtime lacks FPUTC unless the program uses it, so this stands in for any other compiler.
#[test]
fn diagnostics_reach_their_unit_through_the_shipped_file() {
    fortran_drivers_pass("gfortran", &["-static-libgfortran"], "knotwork", &[shipped("fortran_tg03_write")], |_, _| ());
}

#[test]
#[ignore = "needs flang-19; run by `make test-flang`"]
fn flang() {
    let extra = [shipped("fortran_tg03_write")];
    fortran_drivers_pass("flang-new-19", &["-O2"], "knotwork", &extra, |_, _| ());
    fortran_drivers_pass("flang-new-19", &["-fdefault-real-8", "-fdefault-double-8"], "knotwork-r8", &extra, |_, _| ());
}

#[test]
fn openmp_threads_get_the_serial_results() {
    let arguments =
        ["-fopenmp".into(), "-O2".into(), shipped("fortran_module"), driver("openmp.f90"), driver("check.f")];
    for link in &Link::ALL[..2] {
        assert_eq!(link.output(&workshop("openmp"), "gfortran", &arguments, "knotwork"), "ok\n");
    }
}

#[test]
fn gcc_and_gxx() {
    let shop = workshop("c");
    for (compiler, name, expected) in [
        ("gcc", "legacy.c", LEGACY_C_OUTPUT),
        ("gcc", "modern.c", "ok\n"),
        ("gcc", "abi_1_0.c", "ok\n"),
        ("g++", "wrapper.cpp", "ok\n"),
    ] {
        let standard = if compiler == "gcc" { "-std=c99" } else { "-std=c++17" };
        let arguments = ["-Wall", "-Wextra", "-pedantic", "-Werror", standard, &source(&format!("ffi-tests/{name}"))];
        for link in Link::ALL {
            assert_eq!(link.output(&shop, compiler, &arguments, "knotwork"), expected, "{name}, {link:?}");
        }
    }
}

/// The optimiser may move or merge comparisons, so the release build has to show this too.
#[test]
fn the_installed_library_in_a_demanding_host() {
    let shop = workshop("host");
    run(shop.command("gcc").args([&source("ffi-tests/host.c"), "-pthread"]).args(Link::USUAL.flags("knotwork")));
    for demand in ["traps", "stack", "threads", "memory"] {
        assert_eq!(run(shop.program().arg(demand)), "ok\n", "{demand}");
    }
}
