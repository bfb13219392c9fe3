//! Uses knotwork as others will: installed outside the checkout, and found through pkg-config or CMake.

mod clashes;
mod compilers;
#[path = "../harness/mod.rs"]
mod harness;
mod layout;
mod manual;
mod rust_crate;

use harness::{ROOT, Workshop, run, run_noisily};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// One folder for each checkout, so that runs do not pile up.
static OUTSIDE: LazyLock<Workshop> = LazyLock::new(|| {
    let checkout: String = ROOT.chars().filter(char::is_ascii_alphanumeric).collect();
    Workshop::new(std::env::temp_dir(), &format!("knotwork-tests-{checkout}"))
});

static PREFIX: LazyLock<PathBuf> = LazyLock::new(|| {
    let prefix = OUTSIDE.0.join("prefix");
    make(&["install", &format!("PREFIX={}", prefix.display())]);
    prefix
});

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

fn pkg_config(prefix: &Path, arguments: &[&str]) -> Vec<String> {
    let flags = run(Command::new("pkg-config").args(arguments).env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")));
    flags.split_whitespace().map(String::from).collect()
}

/// One way to link with the installed libraries.
#[derive(Clone, Copy, Debug)]
struct Link {
    linker: &'static str,
    shared: bool,
}

impl Link {
    const USUAL: Self = Self { linker: "bfd", shared: true };
    const ALL: [Self; 4] = [
        Self::USUAL,
        Self { linker: "bfd", shared: false },
        Self { linker: "lld", shared: true },
        Self { linker: "lld", shared: false },
    ];

    fn flags(self, library: &str) -> Vec<String> {
        let mut flags = pkg_config(&PREFIX, &["--cflags", "--libs", "--static", library]);
        if self.shared {
            flags.push(format!("-Wl,-rpath,{}/lib", PREFIX.display()));
        } else {
            *flags.iter_mut().find(|flag| **flag == format!("-l{library}")).unwrap() = format!("-l:lib{library}.a");
        }
        [flags, vec![format!("-fuse-ld={}", self.linker), "-lm".into()]].concat()
    }

    /// Builds without a warning, and returns what the program prints.
    #[track_caller]
    fn output(
        self,
        shop: &Workshop,
        compiler: &str,
        arguments: &[impl AsRef<std::ffi::OsStr>],
        library: &str,
    ) -> String {
        run(shop.command(compiler).args(arguments).args(self.flags(library)));
        run(&mut shop.program())
    }
}
