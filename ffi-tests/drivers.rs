//! Links the drivers and examples that `build.rs` compiled with cargo's own libraries, and runs them.

mod harness;

use harness::{FORTRAN_77_DRIVERS, LEAKS, LEGACY_C_OUTPUT, ROOT, Workshop, run};
use std::path::Path;
use std::process::Command;

const OBJECTS: &str = env!("OUT_DIR");

/// The first source decides the compiler. `test` keeps the folders of concurrent tests apart.
fn link(test: &str, sources: &[&str], shared: bool) -> Workshop {
    let shop = Workshop::new(env!("CARGO_TARGET_TMPDIR"), &format!("{test}-{}-{shared}", sources[0]));
    let mut command = shop.command(match sources[0].rsplit('.').next().unwrap() {
        "c" => "cc",
        "cpp" => "c++",
        _ => "gfortran",
    });
    command.args(sources.iter().map(|source| format!("{OBJECTS}/{source}.o")));
    run(with_library(&mut command, shared));
    shop
}

fn with_library(command: &mut Command, shared: bool) -> &mut Command {
    let libraries = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    if shared {
        command.arg("-L").arg(&libraries).args(["-lknotwork", &format!("-Wl,-rpath,{}", libraries.display())]);
    } else {
        command.arg(libraries.join("libknotwork.a")).args(["-Wl,--gc-sections,--strip-debug"]);
    }
    command.args(["-lm", "-ldl", "-lpthread"])
}

/// With the static library, and with the shared one under valgrind.
fn prints(sources: &[&str], expected: &str) {
    assert_eq!(run(&mut link("driver", sources, false).program()), expected, "{sources:?}, static");
    assert_eq!(run(&mut link("driver", sources, true).valgrind(LEAKS)), expected, "{sources:?}, shared");
}

#[test]
fn fortran_77_drivers() {
    for (driver, expected) in FORTRAN_77_DRIVERS {
        prints(&[driver, "check.f"], expected);
    }
}

#[test]
fn fortran_module() {
    prints(&["module.f90", "knotwork.f90", "check.f"], "ok\n");
}

#[test]
fn c_and_cpp_drivers() {
    prints(&["legacy.c"], LEGACY_C_OUTPUT);
    prints(&["modern.c"], "ok\n");
    prints(&["wrapper.cpp"], "ok\n");
}

#[test]
fn each_releases_interface_still_compiles_and_links() {
    prints(&["abi_1_0.c"], "ok\n");
    prints(&["abi_1_1.c"], "ok\n");
}

/// Programs built against a frozen copy of each release's header, wrapper and module, as its users'
/// binaries were. Valgrind sees any access past the end of their shorter structs.
#[test]
fn programs_built_for_earlier_releases_still_run() {
    let releases: Vec<_> = std::fs::read_dir(Path::new(ROOT).join("ffi-tests/releases")).unwrap().flatten().collect();
    assert!(!releases.is_empty());
    for release in releases.iter().filter(|release| release.path().is_dir()) {
        for (compiler, sources) in
            [("cc", &["user.c"][..]), ("c++", &["user.cpp"]), ("gfortran", &["knotwork.f90", "user.f90"])]
        {
            let shop = Workshop::new(
                env!("CARGO_TARGET_TMPDIR"),
                &format!("release-{}-{compiler}", release.file_name().display()),
            );
            let mut command = shop.command(compiler);
            command.args(["-Wall", "-Werror", "-I"]).arg(release.path());
            command.args(sources.iter().map(|source| release.path().join(source)));
            run(with_library(&mut command, true));
            assert_eq!(run(&mut shop.valgrind(LEAKS)), "ok\n", "{sources:?} of {release:?}");
        }
    }
}

#[test]
fn inside_a_demanding_host() {
    let shop = link("host", &["host.c"], true);
    for level in ["avx512", "avx2", "neon", "portable", "portable8"] {
        for demand in ["traps", "stack"] {
            assert_eq!(run(shop.program().arg(demand).env("KNOTWORK_SIMD", level)), "ok\n", "{demand}, {level}");
        }
    }
    for demand in ["threads", "memory"] {
        assert_eq!(run(shop.program().arg(demand)), "ok\n", "{demand}");
    }
}

fn example(sources: &[&str], data: Option<&str>) -> String {
    run(link("example", sources, true).program().args(data.map(|name| format!("{ROOT}/data/{name}"))))
}

fn numbers(line: &str) -> Vec<f64> {
    line.split([' ', ',', ':']).filter_map(|field| field.parse().ok()).collect()
}

#[test]
fn sunspot_example() {
    let output = example(&["sunspots.f"], Some("sunspots.csv"));
    assert!(output.starts_with(" 309 years") && output.contains("IER = 0"), "{output}");
    // The trapezoidal rule on the data gives 15,369.
    let integral = numbers(output.lines().last().unwrap())[2];
    assert!((integral / 15_369.0 - 1.0).abs() < 1e-3, "{output}");
}

#[test]
fn tabulation_example() {
    let rows: Vec<Vec<f64>> = example(&["tabulate.f"], None).lines().skip(1).map(numbers).collect();
    assert_eq!(rows.len(), 9);
    assert!(
        rows.iter().all(|row| (row[1] - row[0].exp()).abs() < 1e-4 && (row[2] - row[0].exp()).abs() < 0.01),
        "{rows:?}"
    );
}

#[test]
fn mauna_loa_example() {
    let rows: Vec<Vec<f64>> = example(&["mauna_loa.c"], Some("co2.csv")).lines().skip(1).map(numbers).collect();
    assert_eq!((rows.len(), rows.iter().filter(|row| row[1].is_nan()).count()), (2284, 59));
    let mean = |year: f64, column: usize| {
        let weeks: Vec<f64> = rows.iter().filter(|row| row[0].floor() == year).map(|row| row[column]).collect();
        weeks.iter().sum::<f64>() / weeks.len() as f64
    };
    // Over a whole year the season averages out.
    assert!((mean(1990.0, 2) - mean(1990.0, 1)).abs() < 0.2);
    assert!((mean(1980.0, 4) - (mean(1981.0, 1) - mean(1979.0, 1)) / 2.0).abs() < 0.3);
    assert!(rows.iter().all(|row| row[3] > 0.0 && row[5] > 0.0));
    // The growth rate is known well, but for the ends, where its band allows for the natural end's bias.
    assert!(rows[52..rows.len() - 52].iter().all(|row| row[5] < 0.5));
    assert!([0, rows.len() - 1].iter().all(|&end| (2.0..5.0).contains(&(rows[end][5] / mean(1980.0, 5)))));
}

#[test]
fn closed_curve_example() {
    // The heart's own area is 180 pi.
    let figures = numbers(example(&["outline.cpp"], None).trim());
    assert!(figures[0] < 40.0 && (figures[1] - 180.0 * std::f64::consts::PI).abs() < 2.0, "{figures:?}");
}

#[test]
fn cpp_and_fortran_examples() {
    // The first's data are symmetric about a dose of 5, and the second's peak is 17 at 15:00.
    assert_eq!(example(&["calibration.cpp"], None), "half response at a dose of 5.00\n");
    assert_eq!(example(&["daily_cycle.f90", "knotwork.f90"], None), "warmest at 15:00, 17\n");
}
