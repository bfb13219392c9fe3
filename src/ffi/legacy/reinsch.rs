//! SMOOTH (Reinsch 1967).

use super::{Integer, at_least, check_range, check_strictly_monotone, in_fortran_terms, integer, real};
use crate::column::{BLOCK, Column, Real};
use crate::error::{Error, Place, Result, finite};
use crate::ffi::guard::guard;
use crate::ffi::pointers::{Output, input};
use crate::fit::points::Ordinates;
use crate::fit::smoothing::reinsch;
use crate::simd::Extent;

#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
pub(super) unsafe fn smooth<R: Real, I: Integer>(
    n1: *const I, n2: *const I, x: *const R, y: *const R, dy: *const R, s: *const R,
    a: *mut R, b: *mut R, c: *mut R, d: *mut R,
) {
    let mut outputs = [None; 4];
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = || unsafe {
        let (first, last) = (integer("N1", n1)?, integer("N2", n2)?);
        let skipped = at_least("N1", first.max(1), 1, "")? - 1;
        let len = at_least("N2", last.max(0), 0, "")?.saturating_sub(skipped);
        let from_first = |array: *const R| if array.is_null() { array } else { array.wrapping_add(skipped) };
        let opened = [("A", a), ("B", b), ("C", c), ("D", d)].map(|(name, array)| Output::new(name, from_first(array).cast_mut(), len));
        outputs = opened.each_ref().map(|output| output.as_ref().ok().copied());
        opened.into_iter().try_for_each(|output| output.map(drop))?;
        at_least("N1", first, 1, "is less than 1")?;
        at_least("N2", last, skipped + 2, "is not above N1")?;

        let columns = [input("X", from_first(x), len)?, input("Y", from_first(y), len)?, input("DY", from_first(dy), len)?];
        let pieces = fit(columns.map(R::column), real("S", s)?).map_err(|error| shifted(error, skipped))?;
        check_range::<R>(pieces.as_flattened())?;
        // A block at a time, so that the pieces pass through the cache once rather than four times.
        for (block, pieces) in pieces.chunks(BLOCK).enumerate() {
            for (power, output) in outputs.iter().flatten().enumerate() {
                output.skip(block * BLOCK).write(pieces.iter().map(|piece| R::narrow(piece[power])));
            }
        }
        Ok(())
    };
    if guard("SMOOTH", body).is_err() {
        outputs.into_iter().flatten().for_each(|output| output.fill(R::narrow(f64::NAN)));
    }
}

fn fit([x, y, deviations]: [Column; 3], bound: f64) -> Result<Vec<[f64; 4]>> {
    check_strictly_monotone(x, if x.at(1) < x.at(0) { -1.0 } else { 1.0 })?;
    Extent::of("DY", deviations)?;
    reinsch::pieces(x, Ordinates::new(y)?, deviations, finite("S", bound)?.max(0.0))
}

/// Counts indices from the start of the caller's arrays rather than from N1.
fn shifted(error: Error, skipped: usize) -> Error {
    in_fortran_terms(&[("y", "Y")])(error.relocated(|place| match place {
        Place::Element(name, index) => Place::Element(name, index + skipped),
        other => other,
    }))
}
