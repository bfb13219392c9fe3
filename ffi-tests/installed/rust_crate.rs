//! The crate as a dependency: it needs no other compiler, and leaves its sources as they were.

use crate::harness::{run, run_noisily};
use crate::*;

/// Defines a legacy symbol of its own, which links only if ours are left out.
const PROGRAM: &str = r#"
    #[unsafe(no_mangle)]
    extern "C" fn smoot_() {}
    fn main() {
        smoot_();
        print!("{:.1}", knotwork::smooth(&[0.0, 1.0, 2.0], &[1.0, 3.0, 5.0]).unwrap().value(4.0).unwrap());
    }"#;

/// One build folder serves all, so that the dependencies are compiled once.
fn cargo(shop: &Workshop, arguments: &[&str]) -> String {
    let mut command = shop.command(env!("CARGO"));
    command.args(arguments).env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("dependents"));
    run_noisily(command.env("FC", "no-fortran-compiler").env("PATH", without_fortran(shop)).env_remove("MAKEFLAGS")).0
}

/// A search path on which gfortran fails.
fn without_fortran(shop: &Workshop) -> String {
    run(shop.command("install").args(["-D", "/bin/false", "hidden/gfortran"]));
    format!("{}/hidden:{}", shop.0.display(), std::env::var("PATH").unwrap())
}

fn depend_on(shop: &Workshop, dependency: &str, program: &str) -> String {
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[dependencies]\nknotwork = {{ {dependency} }}\n[profile.dev]\ndebug = false\n"
    );
    shop.write("user/Cargo.toml", &manifest);
    shop.write("user/src/main.rs", program);
    std::fs::copy(source("Cargo.lock"), shop.0.join("user/Cargo.lock")).unwrap();
    cargo(shop, &["run", "--manifest-path", "user/Cargo.toml"])
}

#[test]
fn from_the_package() {
    let shop = workshop("package");
    cargo(
        &shop,
        &[
            "package",
            "--allow-dirty",
            "--no-verify",
            "--target-dir",
            "packed",
            "--manifest-path",
            &source("Cargo.toml"),
        ],
    );
    let name = concat!("knotwork-", env!("CARGO_PKG_VERSION"));
    run(shop.command("tar").args(["-xf", &format!("packed/package/{name}.crate")]));
    let files = || run(shop.command("find").args([name, "-printf", "%p %T@\n"]));
    let before = files();
    let with_our_smoot = PROGRAM.replace("fn smoot_", "fn own").replace("smoot_();", "own();");
    assert_eq!(depend_on(&shop, &format!("path = '../{name}'"), &with_our_smoot), "9.0");
    assert_eq!(files(), before);
}

#[test]
fn from_a_git_url_without_the_legacy_symbols() {
    let shop = workshop("git");
    let dependency = format!("git = '{}', default-features = false", repository(&shop));
    assert_eq!(depend_on(&shop, &dependency, PROGRAM), "9.0");
}
