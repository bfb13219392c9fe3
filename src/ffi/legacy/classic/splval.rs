//! SPLVAL (Nielsen): values, standard deviations and extrema of SPLFIT's spline.

use super::splfit::BAD_ARGUMENT;
use crate::error::{Cause, Error, Place, Result, finite, representable};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, integer, real};
use crate::ffi::legacy::routine::{Failure, OnFailure, Routine, SUCCESS};
use crate::ffi::pointers::{Output, addresses, aligned_input, store, unaligned_input};
use crate::linalg::dot;
use crate::memory::Stored;
use crate::spline::knots::check_knots;
use crate::spline::{local, power_form};

const BAD_TASK: i64 = 1;
const POINT_OUTSIDE: i64 = 2;
const NO_ROOM: i64 = 3;

const SPLVAL: Routine = Routine {
    name: "SPLVAL",
    arrays: &[("knots", "X")],
    code_of: |error| if matches!(error, Some(Error(Cause::Outside { .. }))) { POINT_OUTSIDE } else { BAD_ARGUMENT },
};

enum Task {
    Values,
    Derivatives,
    Extrema,
}

/// SPLVAL: values, standard deviations or extrema of SPLFIT's spline.
///
/// - x: in: SPLFIT's NX knots (read if SP = 1)
/// - nx: in: their number
/// - c: in: SPLFIT's NX+2 coefficients (read if SP = 1)
/// - pp: in: SPLFIT's PP(5,NP) (read unless SP = 1)
/// - np: in: its number of columns
/// - sdc: in: SPLFIT's NX+2 standard deviations (read if SP = 1)
/// - t: in: NT points in any order (only the first if SP = 1, none if SP = 2)
/// - nt: in: their number
/// - sp: in: 0 for s(T), continued by parabolas; 1 for F(2,3): s, s' and s'' at T(1), each above its
///   standard deviation; 2 for the zeros of s'
/// - f: out: the results
/// - nf: in: the length of F; out: the number of results, or on FAIL = 3 the number needed
/// - fail: out: 0; 1 bad SP; 2 T(1) outside the knots with SP = 1; 3 F too short; 6 other bad input
pub unsafe fn splval<I: Integer>(
    x: *const f64,
    nx: *const I,
    c: *const f64,
    pp: *const f64,
    np: *const I,
    sdc: *const f64,
    t: *const f64,
    nt: *const I,
    sp: *const I,
    f: *mut f64,
    nf: *mut I,
    fail: *mut I,
) {
    // SAFETY: the module's contract. F and NF are written after the last use of the inputs.
    let body = |on_failure: &mut OnFailure<f64, I, 0>| unsafe {
        on_failure.count = Output::new("NF", nf, 1).ok().map(|count_out| (count_out, 0));
        let task = match integer("SP", sp)? {
            0 => Task::Values,
            1 => Task::Derivatives,
            2 => Task::Extrema,
            other => return Err(Failure::new(BAD_TASK, Error::count("SP", other, "is not 0, 1 or 2"))),
        };
        let room = as_count("NF", integer("NF", nf)?)?;
        let mut output = |count: usize| {
            if count > room {
                on_failure.count = Some((Output::new("NF", nf, 1)?, count));
                return Err(Failure::new(NO_ROOM, Error::count("NF", room, "is less than the number of values")));
            }
            Ok(Output::new("F", f, count)?)
        };
        let table_len = || Ok::<_, Error>(5 * at_least("NP", integer("NP", np)?, 2, "is less than 2")?);
        let count = match task {
            Task::Values => {
                let table = unaligned_input("PP", pp, table_len()?)?;
                let points = unaligned_input("T", t, as_count("NT", integer("NT", nt)?)?)?;
                points.iter().enumerate().try_for_each(|(index, point)| finite(("T", index), point.get()).map(drop))?;
                let count = points.len();
                let mut draft = output(count)?.draft(&[addresses(points), addresses(table)])?;
                power_form::evaluate(table.as_chunks().0, points, draft.values());
                representable(draft.values()).map_err(|overflow| check_table(table).err().unwrap_or(overflow))?;
                draft.finish();
                count
            }
            Task::Derivatives => {
                at_least("NT", integer("NT", nt)?, 1, "is less than 1")?;
                let count = at_least("NX", integer("NX", nx)?, 2, "is less than 2")?;
                let knots = unaligned_input("X", x, count)?;
                let coefficients = unaligned_input("C", c, count + 2)?;
                let deviations = unaligned_input("SDC", sdc, count + 2)?;
                let results = derivatives(knots, coefficients, deviations, real("T", t)?)?;
                output(results.as_flattened().len())?.write(results.into_iter().flatten());
                results.as_flattened().len()
            }
            Task::Extrema => {
                let table = aligned_input("PP", pp, table_len()?)?;
                check_table(&table)?;
                let zeros = power_form::stationary_points(table.as_chunks().0).map_err(in_table)?;
                output(zeros.len())?.write(zeros.iter().copied());
                zeros.len()
            }
        };
        store(nf, I::from_count(count));
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { SPLVAL.run_with_code("FAIL", fail, body) };
}

/// Names an element of PP by its row and column.
fn in_table(error: Error) -> Error {
    error.relocated(|place| match place {
        Place::Element(_, index) => Place::Subscripted("PP", index % 5, Some(index / 5)),
        other => other,
    })
}

fn check_table<S: Stored>(table: &[S]) -> Result<()> {
    table
        .iter()
        .enumerate()
        .try_for_each(|(index, &value)| finite(("pieces", index), value.get()).map(drop))
        .map_err(in_table)
}

/// The value and two derivatives, each with its standard deviation, covariances left out.
fn derivatives<S: Stored>(knots: &[S], coefficients: &[S], deviations: &[S], point: f64) -> Result<[[f64; 2]; 3]> {
    let (last, place) = (knots.len() - 1, Place::Subscripted("T", 0, None));
    let (lower, upper) = (finite(("knots", 0), knots[0].get())?, finite(("knots", last), knots[last].get())?);
    if !(lower..=upper).contains(&finite(place, point)?) {
        return Err(Cause::Outside { place, value: point, lower, upper }.into());
    }
    let first = knots[1..last].partition_point(|knot| knot.get() < point);
    let window: [f64; 8] = std::array::from_fn(|index| knots[(first + index).saturating_sub(3).min(last)].get());
    check_knots(knots, first.saturating_sub(3)..knots.len().min(first + 5))?;
    if !local::is_proper(&window) {
        return Err(Error::value(("knots", first + 1), window[4], "ends an empty knot interval"));
    }
    let (mut values, mut spreads) = ([0.0; 3], [[0.0; 4]; 3]);
    for place in 0..4 {
        let (index, mut alone) = (first + place, [0.0; 4]);
        let coefficient = finite(("C", index), coefficients[index].get())?;
        let deviation = finite(("SDC", index), deviations[index].get())?;
        alone[place] = 1.0;
        for derivative in 0..3 {
            let weight = local::derivative(&window, &alone, derivative, point, 1.0);
            values[derivative] += weight * coefficient;
            spreads[derivative][place] = weight * deviation;
        }
    }
    let results = std::array::from_fn(|derivative| [values[derivative], length(spreads[derivative])]);
    representable(results.as_flattened())?;
    Ok(results)
}

/// `hypot` is slow, and needed only where the squares leave the range of normal numbers.
fn length(vector: [f64; 4]) -> f64 {
    let squares = dot(&vector, &vector);
    if (squares * f64::EPSILON).is_normal() { squares.sqrt() } else { vector.into_iter().fold(0.0, f64::hypot) }
}
