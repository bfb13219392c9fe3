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

pub fn own_routines_win_from_an_object(link: Link) {
    let shop = workshop(&format!("{}own-object", link.platform.tool_prefix));
    shop.write("main.f90", &(own_routines() + USES_BOTH));
    assert_eq!(link.output(&shop, "gfortran", &["main.f90"], "knotwork"), "  6  9 10\n  7\n", "{link:?}");
}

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
    shop.write("plain.f90", &USES_BOTH.replace("call knotwork_smooth(", "call knotwork_smooth_("));
    let sources = ["-fno-underscoring", "plain.f90", "own.f90"];
    assert_eq!(Link::USUAL.output(&shop, "gfortran", &sources, "knotwork-nounderscore"), "  6  9 10\n  7\n");
}

/// The line 2 x, repeated with period 3, is 2 at 7. Finding that phase takes `fmod`, and this one is wrong.
const OWN_C_NAMES: &str = r#"
    #define KNOTWORK_NO_LEGACY_NAMES
    #include <knotwork.h>
    #include <stdio.h>
    int splint_(void) { return 7; }
    double cbrt(double x) { return x; }
    double fmod(double x, double y) { return 0 * x * y; }
    int main(void) {
        double t[] = {0, 0, 3, 3}, c[] = {0, 6}, x = 7;
        int32_t four = 4, two = 2;
        knotwork_spline *line;
        if (knotwork_from_bspline(1, 4, t, 2, c, KNOTWORK_OUTSIDE_PERIODIC, &line) || knotwork_eval(line, 0, 1, &x, &x)) return 1;
        return printf("%d %g %g", splint_(), knotwork_splintd_(t, &four, c, &two, t, t + 2), x) < 0;
    }"#;

#[test]
fn a_c_program_keeps_its_own_names_and_its_own_libm() {
    let shop = workshop("own-c");
    shop.write("main.c", OWN_C_NAMES);
    for (library, link) in
        ["knotwork", "knotwork-r8"].into_iter().flat_map(|library| Link::ALL.map(|link| (library, link)))
    {
        assert_eq!(link.output(&shop, "gcc", &["main.c"], library), "7 9 2", "{library}, {link:?}");
    }
}
