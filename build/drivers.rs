//! Compiles the C, C++ and Fortran drivers and examples, with warnings as errors.

use std::path::Path;
use std::process::Command;

/// The module comes first, because other sources use it.
const FOLDERS: [&str; 4] = ["fortran", "fortran/drivers", "ffi-tests", "examples"];

fn compiler(source: &Path, out: &Path) -> Option<Command> {
    let mut build = cc::Build::new();
    build.include(out).include("include");
    build.warnings_into_errors(true).flag("-pedantic").debug(true).opt_level(1);
    Some(match source.extension()?.to_str()? {
        "c" => build.std("c99").get_compiler().to_command(),
        // The wrapper would take the header beside it, which `make header` has yet to bring up to date.
        "cpp" => build.cpp(true).std("c++17").flag("-include").flag(out.join("knotwork.h")).get_compiler().to_command(),
        form @ ("f" | "f90") => {
            let mut command = Command::new(std::env::var("FC").unwrap_or("gfortran".into()));
            command.args(["-g", "-O1", "-fPIC", "-Wall", "-Werror", "-J"]).arg(out);
            command.args(if form == "f" { &["-std=legacy"][..] } else { &["-std=f2008", "-Wextra"] });
            command
        }
        _ => return None,
    })
}

/// Leaves `dierckx.f` as `dierckx.f.o`, and so on, for `ffi-tests/drivers.rs` to link and run.
pub fn compile(out: &Path) {
    println!("cargo::rerun-if-env-changed=FC");
    FOLDERS.into_iter().chain(["include/knotwork.hpp"]).for_each(super::watch);
    for source in FOLDERS.into_iter().flat_map(|folder| super::files(folder, "")) {
        let Some(mut command) = compiler(&source, out) else { continue };
        let object = out.join(source.file_name().expect("a file")).display().to_string() + ".o";
        match command.arg("-c").arg(&source).args(["-o", &object]).status() {
            Ok(status) => assert!(status.success(), "{} does not compile", source.display()),
            Err(error) => panic!("the tests need {:?}, which `make test` installs: {error}", command.get_program()),
        }
    }
}
