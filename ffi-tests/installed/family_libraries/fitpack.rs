//! FITPACK's curves, alone and beside other libraries.

use super::Library;
use crate::*;

const REAL: Library = Library {
    name: "knotwork-fitpack",
    fortran_drivers: &["fitpack.f", "fitpack_real.f90"],
    fortran_flags: &["-O2", "-ffpe-trap=invalid,zero,overflow"],
    c_drivers: &["fitpack.c"],
    c_flags: &[],
};

const DOUBLE: Library = Library { fortran_flags: &["-fdefault-real-8", "-ffpe-trap=invalid,zero,overflow"], ..REAL };

pub const LIBRARIES: &[Library] = &[
    REAL,
    Library { name: "knotwork-fitpack-r8", fortran_drivers: &["fitpack.f", "fitpack_r8.f90"], ..DOUBLE },
    Library { name: "knotwork-fitpack-e", fortran_drivers: &["fitpack.f", "fitpack_e.f90"], ..DOUBLE },
];

/// A FITPACK of a program's own: a surface routine, the internal that it calls, and a curve routine.
const OWN_FITPACK: [(&str, &str); 3] = [
    (
        "bispev",
        "subroutine bispev(tx, nx, ty, ny, c, kx, ky, x, mx, y, my, z)
        real :: tx(*), ty(*), c(2, 2), x(*), y(*), z(*), across(2), along(2)
        call fpbspl(tx, nx, kx, x(mx), 2, across)
        call fpbspl(ty, ny, ky, y(my), 2, along)
        z(1) = dot_product(along, matmul(c, across))\nend",
    ),
    ("fpbspl", "subroutine fpbspl(t, n, k, x, l, h)\nreal :: t(n), h(k + 1)\nh = [t(l + 1) - x, x - t(l)]\nend"),
    ("curfit", "subroutine curfit\nerror stop 'the program''s own CURFIT'\nend"),
];

fn curves_link_before(shop: &Workshop, own_fitpack: &str) {
    for link in Link::ALL {
        let sources = [source("fortran/drivers/surfaces.f"), source("ffi-tests/check.f")];
        run(link
            .tool(shop, "gfortran")
            .arg("-fdefault-real-8")
            .args(sources)
            .args(link.flags("knotwork-fitpack-r8"))
            .arg(own_fitpack));
        assert_eq!(run(&mut shop.program()), "ok\n", "{link:?}, {own_fitpack}");
    }
}

#[test]
fn a_program_keeps_its_own_surface_routines() {
    let shop = workshop("own-surfaces");
    for (name, code) in OWN_FITPACK {
        run(shop
            .command("gfortran")
            .args(["-fdefault-real-8", "-fPIC", "-c"])
            .arg(shop.write(&format!("{name}.f90"), code)));
    }
    let objects = OWN_FITPACK.map(|(name, _)| format!("{name}.o"));
    run(shop.command("ar").args(["rcs", "libown.a"]).args(&objects));
    run(shop.command("gfortran").args(["-shared", "-o", "libown.so"]).args(&objects));
    for own in ["libown.a", "libown.so"] {
        curves_link_before(&shop, shop.0.join(own).to_str().unwrap());
    }
}

#[test]
#[ignore = "needs the reference; run by `make test-fitpack`"]
fn a_program_keeps_the_references_surface_routines() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("fitpack");
    for own in ["libfitpack.a", "native.so"] {
        curves_link_before(&workshop("reference-surfaces"), folder.join(own).to_str().unwrap());
    }
}

#[test]
fn three_families_share_a_program() {
    let shop = workshop("three-families");
    for link in Link::ALL {
        let others = [link.flags("knotwork"), link.flags("knotwork-gcv")].concat();
        let arguments = [vec![source("ffi-tests/three_families.c")], others].concat();
        assert_eq!(link.output(&shop, "gcc", &arguments, "knotwork-fitpack-r8"), "ok\n", "{link:?}");
    }
}
