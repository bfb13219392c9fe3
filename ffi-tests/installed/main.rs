//! Uses knotwork as others will: installed outside the checkout, and found through pkg-config or CMake.

mod build_systems;
mod clashes;
mod compilers;
mod diagnostics;
mod families;
mod family_libraries;
#[path = "../harness/mod.rs"]
mod harness;
mod hosts;
mod layout;
mod link;
mod manual;
mod platforms;
mod rust_crate;

use harness::{ROOT, Workshop, run, run_noisily};
use link::{Link, NATIVE, Platform};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// One folder for each checkout, so that runs do not pile up.
static OUTSIDE: LazyLock<Workshop> = LazyLock::new(|| {
    let checkout: String = ROOT.chars().filter(char::is_ascii_alphanumeric).collect();
    Workshop::new(std::env::temp_dir(), &format!("knotwork-tests-{checkout}"))
});

static PREFIX: LazyLock<PathBuf> = LazyLock::new(|| install(""));

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// An empty target is this machine.
fn install(target: &str) -> PathBuf {
    let prefix = OUTSIDE.0.join(format!("prefix{target}"));
    make(&["install", &format!("PREFIX={}", prefix.display()), &format!("TARGET={target}")]);
    prefix
}

/// Packs a target's archive with the given goal, and returns where it was unpacked.
fn unpacked(goal: &str, shop: &Workshop) -> PathBuf {
    let archive = Path::new(ROOT).join(make(&[goal]).lines().last().unwrap().strip_prefix("Wrote ").unwrap());
    run(shop.command("tar").args(["--one-top-level=moved", "--strip-components=1", "-xf"]).arg(archive));
    shop.0.join("moved")
}

/// Commits the working tree, which may differ from the checkout's last commit, and returns the URL. The
/// files in `overlay`, if that is a folder of the workshop, are laid over it.
fn repository(shop: &Workshop) -> String {
    let git = |tree: &Path, arguments: &[&str]| {
        let mut command = shop.command("git");
        command
            .args(["-c", "user.name=test", "-c", "user.email=test@localhost"])
            .env("GIT_DIR", shop.0.join("origin.git"));
        run_noisily(command.env("GIT_WORK_TREE", tree).current_dir(tree).args(arguments))
    };
    run_noisily(shop.command("git").args(["init", "--bare", "--initial-branch=main", "origin.git"]));
    for tree in [PathBuf::from(ROOT), shop.0.join("overlay")].iter().filter(|tree| tree.exists()) {
        git(tree, &["add", "--ignore-removal", "."]);
    }
    git(&shop.0, &["commit", "--no-gpg-sign", "--message", "The working tree"]);
    format!("file://{}/origin.git", shop.0.display())
}

/// The symbols in `packaging/exports.txt`.
fn listed_exports() -> BTreeSet<String> {
    std::fs::read_to_string(source("packaging/exports.txt")).unwrap().lines().map(String::from).collect()
}

/// The global symbols that `nm` or its like lists, less those by which our libraries reach the core.
fn public_symbols(nm: &str, flag: &str, file: &Path) -> BTreeSet<String> {
    let listing = run(Command::new(nm).args([flag, "--defined-only", "--format=just-symbols"]).arg(file));
    let is_public = |line: &&str| !line.is_empty() && !line.ends_with(':') && !line.contains("knotwork_private_");
    listing.lines().filter(is_public).map(String::from).collect()
}

fn make(arguments: &[&str]) -> String {
    run_noisily(Command::new("make").args(["--no-print-directory", "-C", ROOT]).args(arguments).env_remove("MAKEFLAGS"))
        .0
}

fn workshop(name: &str) -> Workshop {
    Workshop::new(&OUTSIDE.0, name)
}

fn source(path: &str) -> String {
    format!("{ROOT}/{path}")
}

/// The installed source of a library's Fortran module.
fn fortran_module(prefix: &Path, library: &str) -> String {
    pkg_config(prefix, &["--variable=fortran_module", library]).remove(0)
}

fn pkg_config(prefix: &Path, arguments: &[&str]) -> Vec<String> {
    let flags = run(Command::new("pkg-config").args(arguments).env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")));
    flags.split_whitespace().map(String::from).collect()
}
