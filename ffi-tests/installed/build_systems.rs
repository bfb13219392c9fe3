//! How CMake and fpm find knotwork. `families` has it fetched by CMake.

use crate::harness::samples;
use crate::*;

/// The manual's CMakeLists.txt that has `word` in it, with its Fortran example as the program.
pub fn write_cmake_project(shop: &Workshop, word: &str, edit: impl Fn(&str) -> String) {
    let sample = samples("cmake").into_iter().find(|sample| sample.contains(word)).unwrap();
    shop.write("project/CMakeLists.txt", &edit(&sample));
    shop.write("project/main.f90", &std::fs::read_to_string(source("examples/daily_cycle.f90")).unwrap());
}

pub const EXAMPLE_OUTPUT: &str = "warmest at 15:00, 17\n";

/// Builds the manual's project with the shared library, the static one and a variant's, and runs it.
pub fn cmake_finds(shop: &Workshop, platform: &Platform, options: &[&str], program: &str) {
    for (target, is_shared) in
        [("knotwork::knotwork)", true), ("knotwork::knotwork_static)", false), ("knotwork::knotwork-r8_static)", false)]
    {
        write_cmake_project(shop, "find_package", |sample| sample.replace("knotwork::knotwork)", target));
        run(shop.command("cmake").args(["-S", "project", "-B", "build"]).args(options));
        run(shop.command("cmake").args(["--build", "build"]).env_remove("MAKEFLAGS"));
        assert_eq!(run(&mut (platform.start)(shop, &shop.0.join(program))).replace('\r', ""), EXAMPLE_OUTPUT);
        let headers = run(shop.command(format!("{}objdump", platform.tool_prefix)).args(["-p", program]));
        assert_eq!(headers.contains("libknotwork."), is_shared, "{headers}");
    }
}

#[test]
fn the_archive_works_wherever_it_is_unpacked() {
    LazyLock::force(&PREFIX);
    let shop = workshop("dist");
    let prefix = unpacked("dist", &shop);
    for (library, way) in [("knotwork", "-pie"), ("knotwork-r8", "-pie"), ("knotwork-r8", "-static")] {
        let flags = pkg_config(&prefix, &["--cflags", "--libs", "--static", library]);
        run(shop.command("cc").args([way, &source("ffi-tests/modern.c")]).args(flags));
        assert_eq!(run(shop.program().env("LD_LIBRARY_PATH", prefix.join("lib"))), "ok\n", "{library} {way}");
    }
    cmake_finds(&shop, &NATIVE, &[&format!("-DCMAKE_PREFIX_PATH={}", prefix.display())], "build/model");
}

#[test]
fn cmake_finds_the_package_through_a_linked_lib_folder() {
    let shop = workshop("linked-lib");
    std::fs::create_dir(shop.0.join("root")).unwrap();
    run(shop.command("cp").arg("-RP").arg(&*PREFIX).arg("root/usr"));
    std::os::unix::fs::symlink("usr/lib", shop.0.join("root/lib")).unwrap();
    cmake_finds(&shop, &NATIVE, &[&format!("-DCMAKE_PREFIX_PATH={}/root", shop.0.display())], "build/model");
}

#[test]
fn cmake_refuses_other_versions_and_other_pointers() {
    let shop = workshop("cmake-versions");
    let is_found = |wanted: &str, pointer_bytes: usize| {
        let script = format!(
            "cmake_minimum_required(VERSION 3.19)\nproject(probe NONE)\nset(CMAKE_SIZEOF_VOID_P {pointer_bytes})\n\
            find_package(knotwork {wanted} QUIET NO_DEFAULT_PATH PATHS {})\nmessage(STATUS found=${{knotwork_FOUND}})",
            PREFIX.display()
        );
        shop.write("CMakeLists.txt", &script);
        run(shop.command("cmake").args(["-S", ".", "-B", "build"])).contains("found=1")
    };
    let bytes = size_of::<usize>();
    for wanted in ["", "0.9", "1.0", "1.0...<99", &format!("0.5...{VERSION}"), &format!("{VERSION} EXACT")] {
        assert!(is_found(wanted, bytes), "{wanted}");
    }
    for wanted in ["99", "0.5...0.9", "98...99", &format!("0.5...<{VERSION}"), "0.9 EXACT"] {
        assert!(!is_found(wanted, bytes), "{wanted}");
    }
    assert!(!is_found("", bytes / 2));
}

/// With the manual's own fpm.toml.
#[test]
fn an_fpm_project_depends_on_the_module() {
    let shop = workshop("fpm");
    let (tools, _) =
        run_noisily(Command::new(source("scripts/pypi-tool.sh")).args([env!("CARGO_TARGET_TMPDIR"), "fpm==0.12.0"]));
    shop.write("project/fpm.toml", &samples("toml")[0].replace("URL", &repository(&shop)));
    shop.write("project/app/main.f90", &std::fs::read_to_string(source("examples/daily_cycle.f90")).unwrap());
    let mut fpm = shop.command(format!("{}/fpm", tools.trim()));
    fpm.args(["run", "--directory", "project"])
        .envs(["LIBRARY_PATH", "LD_LIBRARY_PATH"].map(|name| (name, PREFIX.join("lib"))));
    let (output, _) = run_noisily(&mut fpm);
    assert!(output.contains(EXAMPLE_OUTPUT), "{output}");
}
