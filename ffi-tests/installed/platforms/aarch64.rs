//! Linux on AArch64, under QEMU, with the files of the packed archive.

use crate::compilers::{Fortran, GFORTRAN, VARIANTS, c_drivers_pass};
use crate::*;

static UNPACKED: LazyLock<PathBuf> = LazyLock::new(|| unpacked("dist-aarch64", &workshop("aarch64-archive")));

static AARCH64: Platform = Platform {
    tool_prefix: "aarch64-linux-gnu-",
    prefix: &UNPACKED,
    start: |shop, program| {
        let mut command = shop.command("qemu-aarch64");
        command.args(["-L", "/usr/aarch64-linux-gnu"]).arg(program).env_remove("KNOTWORK_SIMD");
        command
    },
};

#[test]
#[ignore = "run by `make test-aarch64`"]
fn the_fortran_drivers() {
    for (library, flags) in [VARIANTS[0], VARIANTS[3]] {
        Fortran { library, flags, ..GFORTRAN }.drivers_pass(&Link::both(&AARCH64));
    }
}

#[test]
#[ignore = "run by `make test-aarch64`"]
fn the_c_drivers() {
    c_drivers_pass(&Link::both(&AARCH64));
}

#[test]
#[ignore = "run by `make test-aarch64`"]
fn the_other_families_drivers() {
    family_libraries::each_familys_drivers_pass(&Link::both(&AARCH64));
}

#[test]
#[ignore = "run by `make test-aarch64`"]
fn neon_is_in_use_and_the_hosts_modes_are_kept() {
    let (shop, [link, _]) = (workshop("aarch64-host"), Link::both(&AARCH64));
    shop.write("level.c", "#include <knotwork.h>\n#include <stdio.h>\nint main(void) { puts(knotwork_simd_level()); }");
    assert_eq!(link.output(&shop, "gcc", &["level.c"], "knotwork"), "neon\n");
    assert_eq!(run(link.program(&shop, "gcc", &[source("ffi-tests/host.c")], "knotwork").arg("traps")), "ok\n");
}
