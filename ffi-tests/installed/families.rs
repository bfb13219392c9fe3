//! Adds the family in `toy/` to a copy of the source, as docs/architecture.md says to, and has CMake fetch
//! that copy. One test does both, since each takes a build of its own.

use crate::build_systems::{EXAMPLE_OUTPUT, write_cmake_project};
use crate::*;

const LIBRARIES: &str = "\
knotwork-toy       toy           knotwork_toy_       4 4 plain tests
knotwork-toy-other toy,toy/other knotwork_toy_other_ 8 8 plain tests
";

/// Links with its one flag, and brings in no name of the main library's.
const ALONE: &str = "
    real splint, widest
    print '(2i3)', nint(splint(4.0)), nint(widest(1.0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, &
                                                  18, 19, 20, 21, 22, 23, 24, 25, 26, 27.0))
    end";

/// Three routines called SPLINT, and one last error.
const TOGETHER: &str = r#"
    #include <knotwork.h>
    #include <stdio.h>
    float knotwork_toy_splint_(const float *);
    double knotwork_toy_other_splint_(const double *, const double *);
    int main(void) {
        double t[] = {0, 2}, c = 3;
        int32_t two = 2, one = 1;
        printf("%g %g ", knotwork_splintd_(t, &two, &c, &one, t, t + 1), knotwork_toy_other_splint_(&c, &c));
        knotwork_toy_splint_(NULL);
        printf("%s; ", knotwork_last_error());
        knotwork_splintd_(NULL, &two, &c, &one, t, t);
        printf("%s", knotwork_last_error());
    }"#;

#[test]
fn a_new_family_is_a_folder_and_a_line_and_cmake_can_fetch_it_all() {
    let shop = workshop("fetched");
    let read = |path| std::fs::read_to_string(source(path)).unwrap();
    shop.write("overlay/packaging/libraries.txt", &(read("packaging/libraries.txt") + LIBRARIES));
    shop.write("overlay/src/ffi/legacy/mod.rs", &(read("src/ffi/legacy/mod.rs") + "mod toy;\n"));
    run(shop.command("cp").args(["-R", &source("ffi-tests/installed/toy"), "overlay/src/ffi/legacy"]));
    let url = repository(&shop);

    write_cmake_project(&shop, "FetchContent", |sample| sample.replace("URL", &url));
    run_noisily(shop.command("cmake").args(["-S", "project", "-B", "build"]));
    // Unoptimised, it builds several times as fast.
    let profile = [("OPT_LEVEL", "0"), ("LTO", "off"), ("CODEGEN_UNITS", "16")];
    let mut build = shop.command("cmake");
    build.envs(profile.map(|(setting, value)| (format!("CARGO_PROFILE_RELEASE_{setting}"), value)));
    run_noisily(build.args(["--build", "build"]).env_remove("MAKEFLAGS"));
    assert_eq!(run(&mut shop.command("build/model")), EXAMPLE_OUTPUT);

    let lib = shop.0.join("build/_deps/knotwork-build/make/stage/lib");
    let exports = |file| public_symbols("nm", "--dynamic", &lib.join(file));
    let toy_names = ["splint_", "widest_", "knotwork_toy_splint_", "knotwork_toy_widest_", "knotwork_last_error"];
    assert_eq!(exports("libknotwork-toy.so"), toy_names.map(String::from).into());
    assert_eq!(exports("libknotwork.so"), listed_exports());

    shop.write("alone.f90", ALONE);
    shop.write("together.c", TOGETHER);
    let output = |compiler, file, libraries: &[&str], way| {
        // Without link-time optimisation the core names parts of glibc that draw a warning from a static link.
        run_noisily(
            shop.command(compiler)
                .args([way, file, "-I", &source("include"), "-L"])
                .arg(&lib)
                .args(libraries)
                .arg("-lm"),
        );
        run(shop.program().env("LD_LIBRARY_PATH", &lib))
    };
    for way in ["-pie", "-static"] {
        assert_eq!(output("gfortran", "alone.f90", &["-lknotwork-toy"], way), "  8 26\n");
        let mut libraries = ["-lknotwork", "-lknotwork-toy", "-lknotwork-toy-other"];
        for _ in 0..libraries.len() {
            libraries.rotate_left(1);
            assert_eq!(
                output("cc", "together.c", &libraries, way),
                "6 9 TOY: X is NULL; SPLINT: T is NULL",
                "{libraries:?} {way}"
            );
        }
    }
}
