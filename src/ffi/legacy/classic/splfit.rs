//! SPLFIT (Nielsen): a cubic least-squares spline on given knots.

use crate::column::Column;
use crate::error::{Cause, Error, Place, Result, finite, representable};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, integer};
use crate::ffi::legacy::routine::{OnFailure, Routine, SUCCESS, WithCode};
use crate::ffi::pointers::{Output, aligned_input};
use crate::fit::End;
use crate::fit::least_squares::{Constraint, Problem};
use crate::fit::points::{Ordinates, Partition, Side, Weights};
use crate::memory;
use crate::order::ANY_ORDER;
use crate::simd::{Extent, least_step};
use crate::spline::knots::check_knots;
use crate::spline::power_form::{self, Piece};

const TOO_FEW_KNOTS: i64 = 1;
const KNOTS_OUT_OF_ORDER: i64 = 2;
const POINT_OUTSIDE: i64 = 3;
const TOO_FEW_POINTS: i64 = 4;
const UNDETERMINED: i64 = 5;
/// The code of both routines for a fault that the originals did not check.
pub(super) const BAD_ARGUMENT: i64 = 6;

const SPLFIT: Routine = Routine {
    name: "SPLFIT",
    arrays: &[("knots", "X")],
    code_of: |error| match error {
        Some(Error(Cause::Outside { .. })) => POINT_OUTSIDE,
        Some(Error(Cause::TooFewPoints { .. })) => TOO_FEW_POINTS,
        Some(Error(Cause::EmptyStretch { .. } | Cause::Singular)) => UNDETERMINED,
        _ => BAD_ARGUMENT,
    },
};

/// SPLFIT: the cubic spline on given knots that minimises the sum of (w (y - s(t)))^2.
///
/// - tyw: in: TYW(M,NCOL), with columns t, y and w, in any order of t; points without w > 0 are dropped
/// - m: in: the number of points
/// - ncol: in: 3, or 2 for unit weights
/// - x: in: NX knots in order, the first and the last not repeated
/// - nx: in: their number
/// - bc: in: BC(2,4), or NULL. Row 1 demands BC(1,1) s + BC(1,2) s' + BC(1,3) s'' = BC(1,4) at X(1),
///   and row 2 the same at X(NX). A row of zeros demands nothing
/// - c: out: the NX+2 B-spline coefficients
/// - pp: out: PP(5,NX): in each of NP columns a break, then the coefficients of 1, h, h^2 and h^3
/// - np: out: the number of distinct knots
/// - sdy: out: the estimated standard deviation of the data
/// - sdc: out: that of each of the NX+2 coefficients
/// - fail: out: 0; 1 NX < 2; 2 knots out of order; 3 a point outside them; 4 too few points;
///   5 too few in some stretch; 6 other bad input, or no memory
pub unsafe fn splfit<I: Integer>(
    tyw: *const f64,
    m: *const I,
    ncol: *const I,
    x: *const f64,
    nx: *const I,
    bc: *const f64,
    c: *mut f64,
    pp: *mut f64,
    np: *mut I,
    sdy: *mut f64,
    sdc: *mut f64,
    fail: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<f64, I, 0>| unsafe {
        let knot_count = at_least("NX", integer("NX", nx)?, 2, "is less than 2").with_code(TOO_FEW_KNOTS)?;
        let knots = aligned_input("X", x, knot_count)?;
        Extent::of("X", Column::Double(&knots))?;
        check_order(&knots).with_code(KNOTS_OUT_OF_ORDER)?;
        let (points, columns) = (as_count("M", integer("M", m)?)?, integer("NCOL", ncol)?);
        if !(2..=3).contains(&columns) {
            return Err(Error::count("NCOL", columns, "is neither 2 nor 3").into());
        }
        let coefficients_out = Output::new("C", c, knot_count + 2)?;
        let deviations_out = Output::new("SDC", sdc, knot_count + 2)?;
        let pieces_out = Output::new("PP", pp, 5 * knot_count)?;
        let (count_out, noise_out) = (Output::new("NP", np, 1)?, Output::new("SDY", sdy, 1)?);
        let constraints = if bc.is_null() { Vec::new() } else { constraints(&aligned_input("BC", bc, 8)?)? };
        let table = aligned_input("TYW", tyw, points * columns as usize)?;
        let (t, rest) = table.split_at(points);
        let (y, w) = rest.split_at(points);

        let fitted = fit([t, y, w], &knots, &constraints)?;
        coefficients_out.write(fitted.coefficients);
        deviations_out.write(fitted.deviations);
        count_out.fill(I::from_count(fitted.pieces.len()));
        pieces_out.write(fitted.pieces.as_flattened().iter().copied());
        noise_out.fill(fitted.noise);
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { SPLFIT.run_with_code("FAIL", fail, body) };
}

fn check_order(knots: &[f64]) -> Result<()> {
    check_knots(knots, 0..knots.len())?;
    match [1, knots.len() - 1].into_iter().find(|&index| knots[index] == knots[index - 1]) {
        Some(index) => Err(Error::value(("knots", index), knots[index], "leaves the first or last interval empty")),
        None => Ok(()),
    }
}

fn constraints(bc: &[f64]) -> Result<Vec<Constraint>> {
    let mut constraints = Vec::new();
    for (row, end) in [End::Left, End::Right].into_iter().enumerate() {
        let entry = |column: usize| finite(Place::Subscripted("BC", row, Some(column)), bc[2 * column + row]);
        let given = [entry(0)?, entry(1)?, entry(2)?];
        if given != [0.0; 3] {
            let mut weights = [0.0; ANY_ORDER];
            weights[..3].copy_from_slice(&given);
            memory::push(&mut constraints, Constraint { end, weights, target: entry(3)? })?;
        }
    }
    Ok(constraints)
}

struct Fitted {
    coefficients: Vec<f64>,
    pieces: Vec<Piece>,
    noise: f64,
    deviations: Vec<f64>,
}

/// `w` is empty for unit weights.
fn fit([t, y, w]: [&[f64]; 3], knots: &[f64], constraints: &[Constraint]) -> Result<Fitted> {
    let domain = (knots[0], knots[knots.len() - 1]);
    let copy;
    let (x, y, weights) = match ready_to_use([t, y, w], domain) {
        Some(points) => points,
        None => {
            copy = active_and_sorted([t, y, w], domain)?;
            let too_few = Cause::TooFewPoints { found: 0, needed: knots.len() + 2 - constraints.len() };
            ready_to_use(copy.each_ref().map(|column| &column[..]), domain).ok_or(too_few)?
        }
    };
    let partition = Partition::clamped(domain, knots[1..knots.len() - 1].iter().copied(), 4, x, Side::Left)?;
    let solution =
        Problem { partition: &partition, side: Side::Left, x, weights: &weights, y: &[y], constraints }.solve()?;

    let spare = x.len() - solution.unknowns();
    let scaled_noise = if spare == 0 { 0.0 } else { (solution.residual(0) / spare as f64).sqrt() / y.scaling.factor };
    let mut deviations = solution.uncorrelated_variances()?;
    deviations.iter_mut().for_each(|value| *value = scaled_noise * value.max(0.0).sqrt());
    let mut coefficients = solution.coefficients(0)?;
    coefficients.iter_mut().for_each(|coefficient| *coefficient = y.scaling.undo(*coefficient));
    let (pieces, noise) = (power_form::pieces(&partition.knots, &coefficients)?, scaled_noise / weights.factor);
    [&coefficients, &deviations, pieces.as_flattened(), &[noise]].into_iter().try_for_each(representable)?;
    Ok(Fitted { coefficients, pieces, noise, deviations })
}

/// The points as they stand, if all are active, finite, sorted and inside the domain.
fn ready_to_use(
    [t, y, w]: [&[f64]; 3],
    (lower, upper): (f64, f64),
) -> Option<(Column<'_>, Ordinates<'_>, Weights<'_>)> {
    let x = Column::Double(t);
    let is_inside = *t.first()? >= lower && *t.last()? <= upper;
    let weights = if w.is_empty() {
        Weights::EQUAL
    } else {
        Weights::of_residuals(
            Column::Double(w),
            Extent::of("w", Column::Double(w)).ok().filter(|extent| extent.min > 0.0)?,
        )
    };
    (is_inside && least_step(x) >= 0.0).then_some((x, Ordinates::new(Column::Double(y)).ok()?, weights))
}

fn active_and_sorted([t, y, w]: [&[f64]; 3], (lower, upper): (f64, f64)) -> Result<[Vec<f64>; 3]> {
    let place = |row: usize, column: usize| Place::Subscripted("TYW", row, Some(column));
    let mut points = memory::with_capacity(t.len())?;
    for row in 0..t.len() {
        let weight = w.get(row).copied().unwrap_or(1.0);
        if weight > 0.0 {
            let point =
                [finite(place(row, 0), t[row])?, finite(place(row, 1), y[row])?, finite(place(row, 2), weight)?];
            if !(lower..=upper).contains(&t[row]) {
                return Err(Cause::Outside { place: place(row, 0), value: t[row], lower, upper }.into());
            }
            points.push(point);
        }
    }
    points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let column = |column: usize| memory::collect(points.iter().map(|point| point[column]));
    Ok([column(0)?, column(1)?, column(2)?])
}
