//! SMOOTH (Reinsch 1967).

use crate::column::{Column, Real};
use crate::error::{Error, Place, Result, finite};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, check_range, check_strictly_monotone, integer, real};
use crate::ffi::legacy::routine::{OnFailure, Routine};
use crate::ffi::pointers::{Output, aligned_input};
use crate::fit::points::Ordinates;
use crate::fit::smoothing::reinsch;
use crate::simd::Extent;

const SMOOTH: Routine = Routine::without_codes("SMOOTH", &[("y", "Y")]);

/// SMOOTH: the smoothest cubic spline whose sum of ((s(X) - Y) / DY)^2 is at most S.
///
/// From X(i) to X(i+1) it is A(i) + B(i) h + C(i) h^2 + D(i) h^3, with h = x - X(i). Only elements
/// N1 to N2 of each array are used. Bad input gives NaN in A, B, C and D.
///
/// - n1: in: the first point, counting from 1
/// - n2: in: the last point, above N1
/// - x: in: abscissae, strictly increasing or strictly decreasing
/// - y: in: ordinates
/// - dy: in: their standard deviations; 0 makes the spline pass through a point
/// - s: in: the bound on the residual; 0 or less interpolates
/// - a: out: the values
/// - b: out: the slopes
/// - c: out: half the second derivatives
/// - d: out: a sixth of the third derivatives
#[doc(alias = "SMOOTHD")]
pub unsafe fn smooth<R: Real, I: Integer>(
    n1: *const I,
    n2: *const I,
    x: *const R,
    y: *const R,
    dy: *const R,
    s: *const R,
    a: *mut R,
    b: *mut R,
    c: *mut R,
    d: *mut R,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let _ = SMOOTH.run(|on_failure: &mut OnFailure<R, I, 4>| unsafe {
        let (first, last) = (integer("N1", n1)?, integer("N2", n2)?);
        let skipped = as_count("N1", first.max(1))? - 1;
        let len = as_count("N2", last.max(0))?.saturating_sub(skipped);
        let from_first = |array: *const R| if array.is_null() { array } else { array.wrapping_add(skipped) };
        let open = |(name, array): (_, *mut R)| Output::new(name, from_first(array).cast_mut(), len);
        let opened = [("A", a), ("B", b), ("C", c), ("D", d)].map(open);
        on_failure.spoil = opened.each_ref().map(|output| output.as_ref().ok().copied());
        opened.into_iter().try_for_each(|output| output.map(drop))?;
        at_least("N1", first, 1, "is less than 1")?;
        at_least("N2", last, skipped + 2, "is not above N1")?;

        let read = |name, array| aligned_input(name, from_first(array), len);
        let arrays = [read("X", x)?, read("Y", y)?, read("DY", dy)?];
        let columns = arrays.each_ref().map(|array| R::column(array));
        let pieces = fit(columns, real("S", s)?).map_err(|error| shifted(error, skipped))?;
        let mut done = 0;
        Ok(pieces.try_for_each(|block| {
            check_range::<R>(block.as_flattened())?;
            for (power, output) in on_failure.spoil.iter().flatten().enumerate() {
                output.skip(done).write(block.iter().map(|piece| R::narrow(piece[power])));
            }
            done += block.len();
            Ok(())
        })?)
    });
}

fn fit([x, y, deviations]: [Column; 3], bound: f64) -> Result<reinsch::Pieces> {
    check_strictly_monotone(x, if x.at(1) < x.at(0) { -1.0 } else { 1.0 })?;
    let extent = Extent::of("DY", deviations)?;
    reinsch::pieces(x, Ordinates::new(y)?, deviations, extent, finite("S", bound)?.max(0.0))
}

/// Counts indices from the start of the caller's arrays rather than from N1.
fn shifted(error: Error, skipped: usize) -> Error {
    error.relocated(|place| match place {
        Place::Element(name, index) => Place::Element(name, index + skipped),
        other => other,
    })
}
