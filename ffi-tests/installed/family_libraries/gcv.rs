//! GCVSPL, SPLDER and CUBGCV.

use super::Library;

const PLAIN: Library = Library {
    name: "knotwork-gcv",
    fortran_drivers: &["splder.f"],
    fortran_flags: &["-O2", "-ffpe-trap=invalid,zero,overflow"],
    c_drivers: &[],
    c_flags: &[],
};

pub const LIBRARIES: &[Library] = &[
    PLAIN,
    Library { name: "knotwork-gcv-i8", fortran_flags: &["-fdefault-integer-8"], ..PLAIN },
    Library { name: "knotwork-gcv-nounderscore", fortran_flags: &["-fno-underscoring"], ..PLAIN },
    Library {
        name: "knotwork-gcv-i8-nounderscore",
        fortran_flags: &["-fdefault-integer-8", "-fno-underscoring"],
        ..PLAIN
    },
];
