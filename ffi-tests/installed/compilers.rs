//! The drivers under each compiler, linker and set of flags.

use crate::harness::{FORTRAN_77_DRIVERS, LEGACY_C_OUTPUT, run};
use crate::*;

fn driver(name: &str) -> String {
    source(&format!("fortran/drivers/{name}"))
}

/// A Fortran compiler and its flags, and the library that goes with them.
#[derive(Clone, Copy)]
pub struct Fortran<'a> {
    pub compiler: &'a str,
    pub flags: &'a [&'a str],
    pub library: &'a str,
    /// Whether the shipped file that writes TG03A's diagnostics is compiled in.
    pub with_writer: bool,
    /// Options for `objcopy`, which then changes each object file.
    pub edits: &'a [String],
}

pub const GFORTRAN: Fortran =
    Fortran { compiler: "gfortran", flags: &[], library: "knotwork", with_writer: false, edits: &[] };

impl Fortran<'_> {
    /// Compiles each driver once, and links it in each way. All the links are for one platform.
    pub fn drivers_pass(self, links: &[Link]) {
        let Self { compiler, flags, library, .. } = self;
        let shop = workshop(&format!(
            "{}{compiler}-{library}-{}",
            links[0].platform.tool_prefix,
            flags.concat().replace(',', "")
        ));
        let compile = |path: &str| {
            let object = format!("{}.o", path.rsplit('/').next().unwrap());
            run(links[0].tool(&shop, compiler).args(flags).args(["-c", path, "-o", &object]));
            if !self.edits.is_empty() {
                run(shop.command("objcopy").args(self.edits).arg(&object));
            }
            object
        };
        let shipped =
            |variable| pkg_config(links[0].platform.prefix, &[&format!("--variable={variable}"), "knotwork"]).remove(0);
        let mut common = vec![compile(&source("ffi-tests/check.f")), compile(&shipped("fortran_module"))];
        common.extend(self.with_writer.then(|| compile(&shipped("fortran_tg03_write"))));
        common.extend(flags.iter().map(|flag| flag.to_string()));
        for (name, expected) in FORTRAN_77_DRIVERS.into_iter().chain([("module.f90", "ok\n")]) {
            let arguments = [&[compile(&driver(name))], &common[..]].concat();
            for link in links {
                assert_eq!(link.output(&shop, compiler, &arguments, library), expected, "{name}, {flags:?}, {link:?}");
            }
        }
        if links[0].platform.tool_prefix.is_empty() {
            links[0].program(&shop, compiler, &[&[compile(&driver("storage.f90"))], &common[..]].concat(), library);
            assert_eq!(run(shop.command("sh").args(["-c", "ulimit -s 1024 && exec ./a.out"])), "ok\n", "{flags:?}");
        }
    }
}

/// Each variant that gfortran can call, and its flags.
pub const VARIANTS: [(&str, &[&str]); 6] = [
    ("knotwork", &["-O2", "-ffpe-trap=invalid,zero,overflow"]),
    ("knotwork-r8", &["-fdefault-real-8", "-fdefault-double-8"]),
    ("knotwork-i8", &["-fdefault-integer-8"]),
    ("knotwork-r8i8", &["-fdefault-real-8", "-fdefault-double-8", "-fdefault-integer-8"]),
    ("knotwork-f2c", &["-ff2c"]),
    ("knotwork-nounderscore", &["-fno-underscoring"]),
];

#[test]
fn gfortran_with_the_flags_of_each_variant() {
    for (library, flags) in VARIANTS {
        Fortran { library, flags, ..GFORTRAN }.drivers_pass(&Link::ALL);
    }
}

/// With GNU ld alone, since lld cannot read what gfortran's `-flto` writes.
#[test]
fn gfortran_with_the_flags_of_old_programs() {
    for flags in [
        &["-std=legacy", "-fno-automatic", "-finit-local-zero", "-fno-align-commons", "-fdec"][..],
        &["-Ofast"],
        &["-O2", "-flto", "-flto-partition=one"],
        // A driver passes array sections on purpose, which the runtime would remark on.
        &["-fcheck=all,no-array-temps"],
        &["-finit-real=snan", "-finit-integer=-99999", "-ffpe-trap=invalid,zero,overflow"],
        &["-O1", "-fopenmp"],
        &["-static-libgfortran", "-fno-pie", "-no-pie", "-frecursive"],
    ] {
        Fortran { flags, ..GFORTRAN }.drivers_pass(&Link::both(&NATIVE));
    }
}

#[test]
fn a_wholly_static_fortran_program() {
    Fortran { flags: &["-static"], ..GFORTRAN }.drivers_pass(&Link::both(&NATIVE)[1..]);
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
    let rename = |symbol: String| Some(format!("--redefine-sym={symbol}={}", symbol.strip_suffix('_')?.to_uppercase()));
    let renames: Vec<String> = listed_exports().into_iter().filter_map(rename).collect();
    Fortran { library: "knotwork-uppercase", edits: &renames, ..GFORTRAN }.drivers_pass(&Link::ALL);
}

#[test]
#[ignore = "needs flang-19; run by `make test-flang`"]
fn flang() {
    let flang = Fortran { compiler: "flang-new-19", with_writer: true, ..GFORTRAN };
    Fortran { flags: &["-O2"], ..flang }.drivers_pass(&Link::ALL);
    Fortran { flags: VARIANTS[1].1, library: VARIANTS[1].0, ..flang }.drivers_pass(&Link::ALL);
}

#[test]
fn openmp_threads_get_the_serial_results() {
    let module = source("fortran/knotwork.f90");
    let arguments = ["-fopenmp".into(), "-O2".into(), module, driver("openmp.f90"), source("ffi-tests/check.f")];
    for link in Link::both(&NATIVE) {
        assert_eq!(link.output(&workshop("openmp"), "gfortran", &arguments, "knotwork"), "ok\n");
    }
}

/// All the links are for one platform.
pub fn c_drivers_pass(links: &[Link]) {
    let shop = workshop(&format!("{}c", links[0].platform.tool_prefix));
    for (compiler, name, expected) in [
        ("gcc", "legacy.c", LEGACY_C_OUTPUT),
        ("gcc", "modern.c", "ok\n"),
        ("gcc", "abi_1_0.c", "ok\n"),
        ("gcc", "abi_1_1.c", "ok\n"),
        ("g++", "wrapper.cpp", "ok\n"),
    ] {
        let standard = if compiler == "gcc" { "-std=c99" } else { "-std=c++17" };
        let arguments = ["-Wall", "-Wextra", "-pedantic", "-Werror", standard, &source(&format!("ffi-tests/{name}"))];
        for link in links {
            assert_eq!(link.output(&shop, compiler, &arguments, "knotwork"), expected, "{name}, {link:?}");
            if name == "legacy.c" {
                let output = run((link.platform.start)(&shop, &shop.0.join("a.out")).arg("misaligned"));
                assert_eq!(output.replace('\r', ""), expected, "misaligned, {link:?}");
            }
        }
    }
}

#[test]
fn gcc_and_gxx() {
    c_drivers_pass(&Link::ALL);
}
