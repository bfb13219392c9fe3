//! Builds programs against an installed copy, and runs them.

use crate::*;
use std::ffi::OsStr;

/// A system that programs are built for.
pub struct Platform {
    /// What comes before `gcc` and `gfortran`.
    pub tool_prefix: &'static str,
    /// Where knotwork is installed for it.
    pub prefix: &'static LazyLock<PathBuf>,
    /// The command that runs a program.
    pub start: fn(&Workshop, &Path) -> Command,
}

pub static NATIVE: Platform =
    Platform { tool_prefix: "", prefix: &PREFIX, start: |shop, program| shop.command(program) };

/// One way to link with the installed libraries.
#[derive(Clone, Copy)]
pub struct Link {
    pub platform: &'static Platform,
    pub linker: &'static str,
    pub shared: bool,
}

impl std::fmt::Debug for Link {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "{}ld.{}, {}",
            self.platform.tool_prefix,
            self.linker,
            if self.shared { "shared" } else { "static" }
        )
    }
}

impl Link {
    pub const USUAL: Self = Self::both(&NATIVE)[0];
    pub const ALL: [Self; 4] = [
        Self::USUAL,
        Self { shared: false, ..Self::USUAL },
        Self { linker: "lld", ..Self::USUAL },
        Self { linker: "lld", shared: false, ..Self::USUAL },
    ];

    /// Shared and static, with GNU ld.
    pub const fn both(platform: &'static Platform) -> [Self; 2] {
        [Self { platform, linker: "bfd", shared: true }, Self { platform, linker: "bfd", shared: false }]
    }

    pub fn flags(self, library: &str) -> Vec<String> {
        let prefix: &Path = self.platform.prefix;
        let mut flags = pkg_config(prefix, &["--cflags", "--libs", "--static", library]);
        if self.shared {
            flags.push(format!("-Wl,-rpath,{}/lib", prefix.display()));
        } else {
            *flags.iter_mut().find(|flag| **flag == format!("-l{library}")).unwrap() = format!("-l:lib{library}.a");
        }
        [flags, vec![format!("-fuse-ld={}", self.linker), "-lm".into()]].concat()
    }

    pub fn tool(self, shop: &Workshop, name: &str) -> Command {
        shop.command(format!("{}{name}", self.platform.tool_prefix))
    }

    /// Builds without a warning, and returns the command that runs the program.
    #[track_caller]
    pub fn program(self, shop: &Workshop, compiler: &str, arguments: &[impl AsRef<OsStr>], library: &str) -> Command {
        run(self.tool(shop, compiler).args(arguments).args(self.flags(library)).args(["-o", "a.out"]));
        (self.platform.start)(shop, &shop.0.join("a.out"))
    }

    /// What that program prints, with the line ends of Unix.
    #[track_caller]
    pub fn output(self, shop: &Workshop, compiler: &str, arguments: &[impl AsRef<OsStr>], library: &str) -> String {
        run(&mut self.program(shop, compiler, arguments, library)).replace("\r\n", "\n")
    }
}
