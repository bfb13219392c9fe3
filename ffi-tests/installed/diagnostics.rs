//! TG03A's COMMON blocks, and where its diagnostics go.

use crate::compilers::{Fortran, GFORTRAN};
use crate::*;

const DIAGNOSTIC: &str = "TG03A: K = 0 is less than 1\n";
const FAILING_CALL: &str = "call tg03a(0, 1, [0.0], [0.0], 1, [0.0], 1, 0.0, 1, [0.0])";

/// LP starts at 6 in both blocks, unless the program's own BLOCK DATA says otherwise.
pub fn only_own_block_data_changes_lp(link: Link, option: &str) {
    let shop = workshop(&format!("block-data-{link:?}{option}").replace([' ', ','], ""));
    let blocks = "common /tg03b/ lp, ifail\n common /tg03bd/ lpd, ifaild";
    shop.write(
        "main.f90",
        &format!("{blocks}\n print '(2i2)', lp, lpd\n lp = 0\n {FAILING_CALL}\n print '(i2)', ifail\n end"),
    );
    assert_eq!(link.output(&shop, "gfortran", &["main.f90", option], "knotwork"), " 6 6\n 1\n", "{link:?} {option}");
    for unit in [9, 0] {
        shop.write("own.f90", &format!("block data\n common /tg03b/ lp, ifail\n data lp /{unit}/, ifail /0/\n end"));
        // Without this option, lld makes a block that is set to zeros look like one that is not set.
        let option = if unit == 0 && link.linker == "lld" && !link.shared { "-Wl,--fortran-common" } else { option };
        let output = link.output(&shop, "gfortran", &["main.f90", "own.f90", option], "knotwork");
        assert_eq!(output, format!(" {unit} 6\n 1\n"), "{link:?} {option}");
    }
}

#[test]
fn own_block_data_wins() {
    Link::ALL.into_iter().for_each(|link| only_own_block_data_changes_lp(link, "-O0"));
    Link::both(&NATIVE).into_iter().for_each(|link| only_own_block_data_changes_lp(link, "-flto"));
}

#[test]
fn a_unit_that_cannot_take_the_line_sends_it_to_standard_error() {
    let shop = workshop("unusable-units");
    for connection in [
        "continue",
        "open (lp, file='unformatted', form='unformatted')",
        "open (lp, file='direct', access='direct', form='formatted', recl=80)",
        "open (lp, file='main.f90', action='read')",
    ] {
        shop.write(
            "main.f90",
            &format!("common /tg03b/ lp, ifail\n lp = 12\n {connection}\n {FAILING_CALL}\n print '(a)', 'alive'\n end"),
        );
        let (out, errors) = run_noisily(&mut Link::USUAL.program(&shop, "gfortran", &["main.f90"], "knotwork"));
        assert_eq!((out.as_str(), errors.as_str()), ("alive\n", DIAGNOSTIC), "{connection}");
    }
    let is_empty = |file| std::fs::read(shop.0.join(file)).unwrap().is_empty();
    assert!(is_empty("unformatted") && is_empty("direct") && !shop.0.join("fort.12").exists());
}

/// Hiding gfortran's WRITE from the library stands in for any other compiler.
#[test]
fn diagnostics_reach_their_unit_through_the_shipped_file() {
    let flags = &["-static-libgfortran", "-Wl,--exclude-libs,ALL"];
    Fortran { flags, with_writer: true, ..GFORTRAN }
        .drivers_pass(&[Link::USUAL, Link { linker: "lld", ..Link::USUAL }]);
}
