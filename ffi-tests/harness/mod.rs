//! Runs compilers and the programs that they make.

#![allow(dead_code, reason = "each test program uses a part")]

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Options for valgrind.
pub const LEAKS: &[&str] = &["--leak-check=full", "--errors-for-leak-kinds=definite,indirect"];

/// The Fortran 77 drivers, each with all that it must print.
pub const FORTRAN_77_DRIVERS: [(&str, &str); 6] = [
    ("dierckx.f", "ok\n"),
    ("habits.f", "ok\n"),
    ("hsl.f", "before\nTG03A: K = 0 is less than 1\nbetween\nTG03AD: MPK = 2 is less than K\nafter\nok\n"),
    ("nielsen.f", "ok\n"),
    ("reinsch.f", "ok\n"),
    ("units.f", "ok\n"),
];

/// Without a Fortran runtime, the diagnostics for unit 6 go to standard output.
pub const LEGACY_C_OUTPUT: &str = "TG03A: MPK = 2 is less than K\nTG03AD: MPK = 2 is less than K\nok\n";

/// Must succeed. Returns standard output and standard error.
#[track_caller]
pub fn run_noisily(command: &mut Command) -> (String, String) {
    let output =
        command.output().unwrap_or_else(|error| panic!("{command:?} cannot start; `make test` installs it: {error}"));
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}{errors}", output.status);
    (out, errors)
}

/// Must succeed without a word on standard error, where warnings go.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let (out, errors) = run_noisily(command);
    assert!(errors.is_empty(), "{command:?}:\n{errors}");
    out
}

/// An empty folder to build and run in.
pub struct Workshop(pub PathBuf);

impl Workshop {
    pub fn new(parent: impl AsRef<Path>, name: &str) -> Self {
        let folder = parent.as_ref().join(name);
        if folder.exists() {
            std::fs::remove_dir_all(&folder).unwrap();
        }
        std::fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    /// Without the library path that cargo sets, so that a program finds only what it was linked to.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("LD_LIBRARY_PATH");
        command
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    }

    /// What the last link made.
    pub fn program(&self) -> Command {
        self.command(self.0.join("a.out"))
    }

    pub fn valgrind(&self, options: &[&str]) -> Command {
        let mut command = self.command("valgrind");
        command.args(["--quiet", "--error-exitcode=9"]).args(options).arg("./a.out");
        command
    }
}

/// The samples in the README and the manual that are fenced as `language`.
pub fn samples(language: &str) -> Vec<String> {
    let mut pages: Vec<PathBuf> =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|page| page.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(Path::new(ROOT).join("README.md"));
    let mut found = Vec::new();
    for text in pages.iter().map(|page| std::fs::read_to_string(page).unwrap()) {
        for (fence, code) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            assert!(
                ["c", "cpp", "f77", "f90", "rust", "python", "cmake", "toml", "sh", "text"].contains(&fence),
                "no test reads ```{fence}"
            );
            found.extend((fence == language).then(|| code.to_owned()));
        }
    }
    assert!(!found.is_empty(), "the manual has no {language} sample");
    found
}
