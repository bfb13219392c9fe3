//! Makes the legacy routines' exports from their declarations, which needs no other compiler.
//!
//! For `make`, it also writes the C files that give each installed library its names. For the tests, it
//! generates the headers and compiles the C, C++ and Fortran drivers.

#[path = "build/mod.rs"]
mod build;

use build::{exports, libraries::Library, names};
use std::path::PathBuf;

fn main() {
    build::watch("build.rs");
    println!("cargo::rerun-if-env-changed=KNOTWORK_PACKAGED");
    println!("cargo::rustc-check-cfg=cfg(knotwork_packaged)");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let libraries = Library::read_all();
    if std::env::var_os("KNOTWORK_PACKAGED").is_some() {
        println!("cargo::rustc-cfg=knotwork_packaged");
        build::write(&out.join("exports.rs"), &exports::for_packaging(&libraries));
        names::write_all(&libraries, &out.join("names"));
    } else {
        build::write(&out.join("exports.rs"), &exports::for_cargo(&libraries));
    }
    #[cfg(feature = "_drivers")]
    {
        build::committed::generate(&libraries, &out);
        build::drivers::compile(&out);
    }
}
