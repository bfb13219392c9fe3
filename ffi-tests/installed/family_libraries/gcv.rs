//! GCVSPL, SPLDER and CUBGCV.

use super::Library;
use crate::*;

const PLAIN: Library = Library {
    name: "knotwork-gcv",
    fortran_drivers: &["splder.f", "gcv.f", "gcv_module.f90"],
    fortran_flags: &["-O2", "-ffpe-trap=invalid,zero,overflow"],
    c_drivers: &["gcv.c"],
    c_flags: &[],
};

pub const LIBRARIES: &[Library] = &[
    PLAIN,
    Library {
        name: "knotwork-gcv-i8",
        fortran_flags: &["-fdefault-integer-8"],
        c_flags: &["-DINTEGER=int64_t", "-DSUFFIX=_"],
        ..PLAIN
    },
    Library {
        name: "knotwork-gcv-nounderscore",
        fortran_flags: &["-fno-underscoring"],
        c_flags: &["-DINTEGER=int32_t", "-DSUFFIX="],
        ..PLAIN
    },
    Library {
        name: "knotwork-gcv-i8-nounderscore",
        fortran_flags: &["-fdefault-integer-8", "-fno-underscoring"],
        c_flags: &["-DINTEGER=int64_t", "-DSUFFIX="],
        ..PLAIN
    },
];

/// The motion has nothing above 3 Hz, so a cut-off there loses signal, and one far above it keeps noise.
#[test]
fn the_joint_angles_example() {
    let sources = [fortran_module(&PREFIX, PLAIN.name), source("examples/joint_angles.f90")];
    let output = Link::USUAL.output(&workshop("joint-angles"), "gfortran", &sources, PLAIN.name);
    let numbers = |line: &str| line.split_whitespace().filter_map(|field| field.parse().ok()).collect::<Vec<f64>>();
    let rows: Vec<Vec<f64>> = output.lines().skip(2).map(numbers).collect();
    let [interpolated, low, usual, high, automatic] = &rows[..] else { panic!("{output}") };
    assert_eq!([low[0], usual[0], high[0]], [3.0, 6.0, 20.0], "{output}");
    assert!((4.0..7.0).contains(&automatic[0]) && automatic[3] < 10.0 && usual[3] < 10.0, "{output}");
    assert!(low[3] > 15.0 && high[3] > 50.0 && interpolated[3] > 500.0, "{output}");
    let manual = std::fs::read_to_string(source("docs/gcv.md")).unwrap();
    assert!(manual.contains(&output), "docs/gcv.md does not show this:\n{output}");
}
