//! The parts of the build script.

#[cfg(feature = "_drivers")]
pub mod committed;
pub mod declarations;
#[cfg(feature = "_drivers")]
pub mod drivers;
pub mod exports;
#[cfg(feature = "_drivers")]
pub mod header;
pub mod libraries;
pub mod names;

use std::path::{Path, PathBuf};

pub fn watch(path: impl AsRef<Path>) {
    println!("cargo::rerun-if-changed={}", path.as_ref().display());
}

pub fn read(path: &Path) -> String {
    watch(path);
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn write(path: &Path, text: &str) {
    let written = std::fs::create_dir_all(path.parent().expect("a file")).and_then(|()| std::fs::write(path, text));
    written.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
}

/// The files directly in `folder` whose names end as given, in order.
pub fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder}: {error}"));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("readable").path()).collect();
    paths.retain(|path| path.is_file() && path.to_string_lossy().ends_with(ending));
    paths.sort();
    paths
}

/// So that nothing that was removed from the sources lingers.
pub fn remove(folder: &Path) {
    if folder.exists() {
        std::fs::remove_dir_all(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    }
}
