//! SPLVAL (Nielsen): values, standard deviations and extrema of SPLFIT's spline.

use super::splfit::BAD_ARGUMENT;
use super::{Integer, at_least, in_fortran_terms, integer, real};
use crate::error::{Cause, Error, Place, Result, finite, representable};
use crate::ffi::guard::guard;
use crate::ffi::pointers::{Output, input, store};
use crate::spline::knots::check_knots;
use crate::spline::{basis, local, power_form};

#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
pub(super) unsafe fn splval<I: Integer>(
    x: *const f64, nx: *const I, c: *const f64, pp: *const f64, np: *const I, sdc: *const f64,
    t: *const f64, nt: *const I, sp: *const I, f: *mut f64, nf: *mut I, fail: *mut I,
) {
    let (mut code, mut needed) = (BAD_ARGUMENT, 0);
    // SAFETY: the module's contract. F is written after the last use of the inputs, or by `compute`.
    let body = || unsafe {
        Output::new("FAIL", fail, 1)?;
        let task = integer("SP", sp)?;
        if !(0..=2).contains(&task) {
            code = 1;
            return Err(Error::count("SP", task, "is not 0, 1 or 2"));
        }
        let room = at_least("NF", integer("NF", nf)?, 0, "is negative")?;
        let mut output = |count: usize| {
            if count > room {
                (code, needed) = (3, count);
                return Err(Error::count("NF", room, "is less than the number of values"));
            }
            Output::new("F", f, count)
        };
        if task == 1 {
            at_least("NT", integer("NT", nt)?, 1, "is less than 1")?;
            let count = at_least("NX", integer("NX", nx)?, 2, "is less than 2")?;
            let (knots, coefficients, deviations) = (input("X", x, count)?, input("C", c, count + 2)?, input("SDC", sdc, count + 2)?);
            let results = derivatives(knots, coefficients, deviations, real("T", t)?).map_err(in_fortran_terms(&[("knots", "X")]))?;
            output(6)?.write(results.into_iter().flatten());
            return Ok(6);
        }
        let table = input("PP", pp, 5 * at_least("NP", integer("NP", np)?, 2, "is less than 2")?)?;
        let pieces = table.as_chunks().0;
        if task == 2 {
            check_table(table)?;
            let zeros = power_form::stationary_points(pieces).map_err(in_table)?;
            output(zeros.len())?.write(zeros.iter().copied());
            return Ok(zeros.len());
        }
        let points = input("T", t, at_least("NT", integer("NT", nt)?, 0, "is negative")?)?;
        for (index, &point) in points.iter().enumerate() {
            finite(Place::Subscripted("T", index, None), point)?;
        }
        let count = points.len();
        output(count)?.compute([points, table], |out| {
            power_form::evaluate(pieces, points, out);
            representable(out).map_err(|overflow| check_table(table).err().unwrap_or(overflow))
        })?;
        Ok(count)
    };
    let (code, count) = match guard("SPLVAL", body) {
        Ok(count) => (0, count),
        Err(Some(Error(Cause::Outside { .. }))) => (2, 0),
        Err(_) => (code, needed),
    };
    // SAFETY: the module's contract.
    unsafe {
        store(nf, I::from_count(count));
        store(fail, I::new(code));
    }
}

/// Names an element of PP by its row and column.
fn in_table(error: Error) -> Error {
    error.relocated(|place| match place {
        Place::Element(_, index) => Place::Subscripted("PP", index % 5, Some(index / 5)),
        other => other,
    })
}

fn check_table(table: &[f64]) -> Result<()> {
    table
        .iter()
        .enumerate()
        .try_for_each(|(index, &value)| finite(("pieces", index), value).map(drop))
        .map_err(in_table)
}

/// The value and two derivatives, each with its standard deviation, covariances left out.
fn derivatives(knots: &[f64], coefficients: &[f64], deviations: &[f64], point: f64) -> Result<[[f64; 2]; 3]> {
    let (last, place) = (knots.len() - 1, Place::Subscripted("T", 0, None));
    let (lower, upper) = (finite(("knots", 0), knots[0])?, finite(("knots", last), knots[last])?);
    if !(lower..=upper).contains(&finite(place, point)?) {
        return Err(Cause::Outside { place, value: point, lower, upper }.into());
    }
    let first = knots[1..last].partition_point(|&knot| knot < point);
    let window: [f64; 8] = std::array::from_fn(|index| knots[(first + index).saturating_sub(3).min(last)]);
    check_knots(knots, first.saturating_sub(3)..knots.len().min(first + 5))?;
    if !local::is_proper(&window) {
        return Err(Error::value(("knots", first + 1), window[4], "ends an empty knot interval"));
    }
    let mut results = [[0.0; 2]; 3];
    for (derivative, [value, deviation]) in results.iter_mut().enumerate() {
        for (index, weight) in (first..first + 4).zip(basis::derivatives(&window, point, derivative, 1.0)) {
            *value += weight * finite(("C", index), coefficients[index])?;
            *deviation = f64::hypot(*deviation, weight * finite(("SDC", index), deviations[index])?);
        }
    }
    representable(results.as_flattened())?;
    Ok(results)
}
