//! Other systems, each built for by a cross-compiler. Each has a make target, which installs its tools.

mod aarch64;
mod macos;
mod windows;
