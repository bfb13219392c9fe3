//! A program's own routines and BLOCK DATA win, and ours keep working beside them.

use crate::harness::run;
use crate::*;

/// Each takes one argument, unlike ours, and counts its calls.
fn own_routines() -> String {
    ["DERIV", "SPLINT", "SMOOTH", "BSPLIN", "BANSOL", "BANDET"]
        .map(|name| format!("subroutine {name}(calls)\n integer calls\n calls = calls + 1\nend\n"))
        .concat()
}

const USES_BOTH: &str = "
    real x(6), y(6), t(10), c(6), a(6), b(6), d(6), knotwork_splint, knotwork_deriv
    integer calls, n, nk1, ier
    data calls /0/, n /10/, x /0, 1, 2, 3, 4, 5/
    call deriv(calls); call splint(calls); call smooth(calls); call bsplin(calls); call bansol(calls); call bandet(calls)
    y = x**2
    call smoot(x, y, 1 + 0*x, 6, 0.0, 5.0, 3, 0.0, n, t, nk1, c, ier)
    print '(3i3)', calls, nint(knotwork_splint(t, n, c, nk1, 0.0, 3.0)), nint(knotwork_deriv(t, n, c, nk1, 1, 5.0, nk1))
    call knotwork_smooth(1, 6, x, 7*x, 1 + 0*x, 1.0, a, b, c, d)
    print '(i3)', nint(b(1))
    end";

#[test]
fn own_routines_win_from_an_object_an_archive_or_a_shared_library() {
    let shop = workshop("own-routines");
    shop.write("own.f90", &own_routines());
    shop.write("main.f90", USES_BOTH);
    run(shop.command("gfortran").args(["-c", "-fPIC", "own.f90"]));
    run(shop.command("ar").args(["rcs", "own.a", "own.o"]));
    run(shop.command("gfortran").args(["-shared", "own.o", "-o", "own.so"]));
    for (own, link) in ["own.o", "own.a", "./own.so"].into_iter().flat_map(|own| Link::ALL.map(|link| (own, link))) {
        assert_eq!(
            link.output(&shop, "gfortran", &["main.f90", own], "knotwork"),
            "  6  9 10\n  7\n",
            "{own}, {link:?}"
        );
    }
    let output = Link::USUAL.output(&shop, "gfortran", &["-ff2c", "main.f90", "own.f90"], "knotwork-f2c");
    assert_eq!(output, "  6  9 10\n  7\n");
}

#[test]
fn own_block_data_wins() {
    let shop = workshop("block-data");
    shop.write("main.f90", "common /tg03b/ lp, ifail\n common /tg03bd/ lpd, ifaild\n real a(1)\n print '(2i2)', lp, lpd\n lp = 0\n call tg03a(0, 1, a, a, 1, a, 1, 0.0, 1, a)\n print '(i2)', ifail\n end");
    for (unit, link) in [9, 0].into_iter().flat_map(|unit| Link::ALL.map(|link| (unit, link))) {
        shop.write("own.f90", &format!("block data\n common /tg03b/ lp, ifail\n data lp /{unit}/, ifail /0/\n end"));
        // Without this option, lld makes a block that is set to zeros look like one that is not set.
        let option = if unit == 0 && link.linker == "lld" && !link.shared { "-Wl,--fortran-common" } else { "-O0" };
        assert_eq!(
            link.output(&shop, "gfortran", &["main.f90", "own.f90", option], "knotwork"),
            format!(" {unit} 6\n 1\n"),
            "{link:?}"
        );
    }
}

#[test]
fn a_c_program_keeps_its_own_names_and_its_own_libm() {
    let shop = workshop("own-c");
    let program = "#define KNOTWORK_NO_LEGACY_NAMES\n#include <knotwork.h>\n#include <stdio.h>\n
        int splint_(void) { return 7; }\n double cbrt(double x) { return x; }\n double fmod(double x, double y) { return x + y; }\n
        int main(void) { double t[] = {0, 2}, c = 3; int32_t n = 2, one = 1;
            return printf(\"%d %g\", splint_(), knotwork_splintd_(t, &n, &c, &one, t, t + 1)) < 0; }";
    shop.write("main.c", program);
    for link in Link::ALL {
        assert_eq!(link.output(&shop, "gcc", &["main.c"], "knotwork"), "7 6", "{link:?}");
    }
}
