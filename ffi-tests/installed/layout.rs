//! What gets installed, and what it exports.

use crate::*;

/// The libraries of the first release.
pub const VARIANT_ENDINGS: [&str; 7] = ["", "-r8", "-i8", "-r8i8", "-f2c", "-nounderscore", "-uppercase"];

/// A variant may spell a legacy name differently, but has nothing else.
#[track_caller]
pub fn assert_exports_of(ending: &str, symbols: &BTreeSet<String>) {
    let plain = |symbols: &BTreeSet<String>| {
        symbols.iter().map(|symbol| symbol.trim_end_matches('_').to_lowercase()).collect::<BTreeSet<_>>()
    };
    assert_eq!(plain(symbols), plain(&listed_exports()), "{ending}");
    assert!(*symbols == listed_exports() || ["-f2c", "-nounderscore", "-uppercase"].contains(&ending), "{ending}");
}

#[test]
fn the_libraries_export_the_listed_symbols_and_no_others() {
    let header = std::fs::read_to_string(PREFIX.join("include/knotwork.h")).unwrap();
    let is_declared =
        |symbol: &String| header.contains(&format!("{symbol}(")) || header.contains(&format!(" {symbol};"));
    assert!(listed_exports().iter().all(is_declared));
    let exports = |flag, file: String| public_symbols("nm", flag, &PREFIX.join("lib").join(file));
    for ending in VARIANT_ENDINGS {
        let shared = exports("--dynamic", format!("libknotwork{ending}.so"));
        assert_eq!(exports("--extern-only", format!("libknotwork{ending}.a")), shared, "{ending}");
        assert_exports_of(ending, &shared);
    }
    assert_eq!(exports("--dynamic", "libknotwork-core.so.1".into()), BTreeSet::new());
}

#[test]
fn only_the_main_library_has_its_own_copy_of_the_core() {
    let large = run(Command::new("find").arg(PREFIX.join("lib")).args(["-size", "+200k", "-printf", "%P\n"]));
    let (main, core) = (format!("libknotwork.so.{VERSION}"), format!("libknotwork-core.so.{VERSION}"));
    assert_eq!(BTreeSet::from_iter(large.lines()), BTreeSet::from([&main, "libknotwork.a", &core, "knotwork/core.o"]));
}

#[test]
fn either_file_of_the_main_library_works_alone() {
    let shop = workshop("alone");
    for file in ["libknotwork.a", "libknotwork.so.1"] {
        std::fs::copy(PREFIX.join("lib").join(file), shop.0.join(file)).unwrap();
        let arguments = [&source("ffi-tests/modern.c"), "-I", &source("include"), file, "-lm", "-ldl", "-lpthread"];
        run(shop.command("cc").args(arguments));
        assert_eq!(run(shop.program().env("LD_LIBRARY_PATH", &shop.0)), "ok\n", "{file}");
    }
}

#[test]
fn the_shared_library_has_a_soname_and_needs_no_fortran_runtime() {
    let dynamic = run(Command::new("readelf").arg("--dynamic").arg(PREFIX.join("lib/libknotwork.so")));
    assert!(
        dynamic.contains("[libknotwork.so.1]") && !dynamic.contains("fortran") && !dynamic.contains("TEXTREL"),
        "{dynamic}"
    );
}

#[test]
fn pkg_config_is_right_for_a_wholly_static_program() {
    let shop = workshop("wholly-static");
    assert_eq!(pkg_config(&PREFIX, &["--modversion", "knotwork"]), [VERSION]);
    run(shop
        .command("cc")
        .args(["-static", &source("ffi-tests/modern.c")])
        .args(pkg_config(&PREFIX, &["--static", "--cflags", "--libs", "knotwork"])));
    assert_eq!(run(&mut shop.program()), "ok\n");
}

#[test]
fn uninstall_removes_what_install_put_under_destdir() {
    LazyLock::force(&PREFIX);
    let shop = workshop("destdir");
    let others = shop.write("opt/my prefix/lib/libother.so", "");
    let (destdir, files) =
        (format!("DESTDIR={}", shop.0.display()), || run(shop.command("find").arg(&shop.0).args(["!", "-type", "d"])));
    make(&["install", &destdir, "PREFIX=/opt/my prefix"]);
    assert!(
        ["lib/libknotwork.a", "include/knotwork.hpp", "share/knotwork/knotwork.f90"]
            .iter()
            .all(|file| files().contains(&format!("/opt/my prefix/{file}\n")))
    );
    make(&["uninstall", &destdir, "PREFIX=/opt/my prefix"]);
    assert_eq!(files().trim_end(), others.to_str().unwrap());
    assert_eq!(run(shop.command("find").args([".", "-name", "*knotwork*"])), "");
}

#[test]
fn the_demo_runs() {
    LazyLock::force(&PREFIX);
    assert!(make(&["demo"]).contains("Integral from 1700 to 2008"));
}
