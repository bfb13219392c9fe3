//! What gets installed, what it exports, and how build systems find it.

use crate::harness::{run, samples};
use crate::*;
use std::collections::BTreeSet;

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn exports(flag: &str, file: &str) -> BTreeSet<String> {
    let listing = run(Command::new("nm")
        .args([flag, "--defined-only", "--format=just-symbols"])
        .arg(PREFIX.join("lib").join(file)));
    listing.lines().filter(|line| !line.is_empty() && !line.ends_with(':')).map(String::from).collect()
}

#[test]
fn the_libraries_export_the_listed_symbols_and_no_others() {
    let listed: BTreeSet<String> =
        std::fs::read_to_string(source("packaging/exports.txt")).unwrap().lines().map(String::from).collect();
    let header = std::fs::read_to_string(PREFIX.join("include/knotwork.h")).unwrap();
    assert!(
        listed.iter().all(|symbol| header.contains(&format!("{symbol}(")) || header.contains(&format!(" {symbol};")))
    );
    // A variant may spell a legacy name differently, but has nothing else.
    let plain = |symbols: &BTreeSet<String>| {
        symbols.iter().map(|symbol| symbol.trim_end_matches('_').to_lowercase()).collect::<BTreeSet<_>>()
    };
    for variant in ["", "-r8", "-i8", "-r8i8", "-f2c", "-nounderscore", "-uppercase"] {
        let (shared, mut archived) = (
            exports("--dynamic", &format!("libknotwork{variant}.so")),
            exports("--extern-only", &format!("libknotwork{variant}.a")),
        );
        assert!(archived.remove("knotwork_common_probe"), "two members of the archive share this hidden symbol");
        assert_eq!(archived, shared, "{variant}");
        assert_eq!(plain(&shared), plain(&listed), "{variant}");
        assert!(shared == listed || ["-f2c", "-nounderscore", "-uppercase"].contains(&variant), "{variant}");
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
}

/// With the manual's own CMakeLists.txt.
#[test]
fn the_archive_works_wherever_it_is_unpacked() {
    LazyLock::force(&PREFIX);
    let shop = workshop("dist");
    let archive = Path::new(ROOT).join(make(&["dist"]).lines().last().unwrap().strip_prefix("Wrote ").unwrap());
    run(shop.command("tar").args(["--one-top-level=moved", "--strip-components=1", "-xf"]).arg(archive));
    let prefix = shop.0.join("moved");

    run(shop
        .command("cc")
        .arg(source("ffi-tests/modern.c"))
        .args(pkg_config(&prefix, &["--cflags", "--libs", "knotwork"]))
        .arg("-lm"));
    assert_eq!(run(shop.program().env("LD_LIBRARY_PATH", prefix.join("lib"))), "ok\n");

    shop.write("project/main.f90", &std::fs::read_to_string(source("examples/daily_cycle.f90")).unwrap());
    for (target, is_shared) in [("knotwork::knotwork)", true), ("knotwork::knotwork_static)", false)] {
        shop.write("project/CMakeLists.txt", &samples("cmake")[0].replace("knotwork::knotwork)", target));
        run(shop.command("cmake").args([
            "-S",
            "project",
            "-B",
            "build",
            &format!("-DCMAKE_PREFIX_PATH={}", prefix.display()),
        ]));
        run(shop.command("cmake").args(["--build", "build"]).env_remove("MAKEFLAGS"));
        assert_eq!(run(&mut shop.command("build/model")), "warmest at 15:00, 17\n");
        assert_eq!(run(shop.command("ldd").arg("build/model")).contains("moved/lib/libknotwork.so.1"), is_shared);
    }
}

#[test]
fn the_demo_runs() {
    LazyLock::force(&PREFIX);
    assert!(make(&["demo"]).contains("Integral from 1700 to 2008"));
}
