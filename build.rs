//! For the tests only: generates the header, and compiles the C, C++ and Fortran drivers.
//! A build of the library itself does nothing here, and needs no other compiler.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "_drivers")]
    {
        let out = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        std::fs::write(out.join("knotwork.h"), header::generate()).expect("OUT_DIR is writable");
        drivers::compile(&out);
    }
}

#[cfg(feature = "_drivers")]
mod header {
    use std::fs::read_to_string;

    fn declarations(sources: &[&str]) -> String {
        let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
        let builder = sources.iter().fold(cbindgen::Builder::new().with_config(config), |builder, source| {
            println!("cargo::rerun-if-changed=src/ffi/{source}");
            builder.with_src(format!("src/ffi/{source}"))
        });
        let mut text = Vec::new();
        builder.generate().expect("cbindgen parses the exports").write(&mut text);
        String::from_utf8(text).expect("the header is UTF-8").trim().lines().map(wrap).collect::<Vec<_>>().join("\n")
    }

    /// Breaks a long prototype between its arguments.
    fn wrap(line: &str) -> String {
        let mut lines = vec![String::new()];
        for part in line.split_inclusive(", ") {
            if !line.trim_start().starts_with("//") && lines[lines.len() - 1].len() + part.len() > 104 {
                lines.push("    ".into());
            }
            lines.last_mut().expect("never empty").push_str(part);
        }
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }

    /// The prototypes among `declarations` with `knotwork_` before each name, since a macro exports those.
    fn prefixed(declarations: &str) -> String {
        let code = declarations.split("\n\n").map(|item| {
            item.lines().filter(|line| !line.starts_with("//")).map(str::trim).collect::<Vec<_>>().join(" ")
        });
        code.filter(|item| item.ends_with(");"))
            .map(|item| wrap(&item.replacen(' ', " knotwork_", 1)))
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub fn generate() -> String {
        println!("cargo::rerun-if-changed=cbindgen.toml");
        println!("cargo::rerun-if-changed=include/knotwork.h.in");
        println!("cargo::rerun-if-changed=src/ffi/modern");
        let legacy = declarations(&["legacy/exports.rs"]);
        read_to_string("include/knotwork.h.in")
            .expect("the header's template exists")
            .replace("@MODERN@", &declarations(&["modern/mod.rs"]))
            .replace("@PREFIXED@", &prefixed(&legacy))
            .replace("@LEGACY@", &legacy)
    }
}

#[cfg(feature = "_drivers")]
mod drivers {
    use std::path::{Path, PathBuf};
    use std::process::Command;

    /// The module comes first, because other sources use it.
    const FOLDERS: [&str; 4] = ["fortran", "fortran/drivers", "ffi-tests", "examples"];

    fn compiler(source: &Path, out: &Path) -> Option<Command> {
        let mut build = cc::Build::new();
        build.include(out).include("include").warnings_into_errors(true).flag("-pedantic").debug(true).opt_level(1);
        Some(match source.extension()?.to_str()? {
            "c" => build.std("c99").get_compiler().to_command(),
            "cpp" => build.cpp(true).std("c++17").get_compiler().to_command(),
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
        println!("cargo::rerun-if-changed=include/knotwork.hpp");
        for folder in FOLDERS {
            println!("cargo::rerun-if-changed={folder}");
            let entries = std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder}: {error}"));
            let mut sources: Vec<PathBuf> = entries.map(|entry| entry.expect("readable").path()).collect();
            sources.sort();
            for source in sources {
                let Some(mut command) = compiler(&source, out) else { continue };
                let object = out.join(source.file_name().expect("a file")).display().to_string() + ".o";
                match command.arg("-c").arg(&source).args(["-o", &object]).status() {
                    Ok(status) => assert!(status.success(), "{} does not compile", source.display()),
                    Err(error) => {
                        panic!("the tests need {:?}, which `make test` installs: {error}", command.get_program())
                    }
                }
            }
        }
    }
}
