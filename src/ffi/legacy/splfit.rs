//! SPLFIT (Nielsen): a cubic least-squares spline on given knots.

use super::{Integer, at_least, in_fortran_terms, integer};
use crate::column::Column;
use crate::error::{Cause, Error, Place, Result, finite, representable};
use crate::ffi::guard::guard;
use crate::ffi::pointers::{Output, input, optional_input, store};
use crate::fit::End;
use crate::fit::least_squares::{Constraint, Problem, SINGULAR};
use crate::fit::points::{Ordinates, Partition, Side, Weights};
use crate::memory;
use crate::order::ANY_ORDER;
use crate::simd::{Extent, least_step};
use crate::spline::knots::check_knots;
use crate::spline::power_form::{self, Piece};

/// The FAIL code of both routines for a fault that the originals did not check.
pub(super) const BAD_ARGUMENT: i64 = 6;

#[expect(clippy::too_many_arguments)]
#[rustfmt::skip]
pub(super) unsafe fn splfit<I: Integer>(
    tyw: *const f64, m: *const I, ncol: *const I, x: *const f64, nx: *const I, bc: *const f64,
    c: *mut f64, pp: *mut f64, np: *mut I, sdy: *mut f64, sdc: *mut f64, fail: *mut I,
) {
    let mut bad_knots = None;
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = || unsafe {
        Output::new("FAIL", fail, 1)?;
        let knot_count = at_least("NX", integer("NX", nx)?, 2, "is less than 2").inspect_err(|_| bad_knots = Some(1))?;
        let knots = input("X", x, knot_count)?;
        Extent::of("X", Column::Double(knots)).map_err(in_fortran_terms(&[]))?;
        check_order(knots).map_err(in_fortran_terms(&[("knots", "X")])).inspect_err(|_| bad_knots = Some(2))?;
        let (points, columns) = (at_least("M", integer("M", m)?, 0, "is negative")?, integer("NCOL", ncol)?);
        if !(2..=3).contains(&columns) {
            return Err(Error::count("NCOL", columns, "is neither 2 nor 3"));
        }
        let (coefficients_out, deviations_out) = (Output::new("C", c, knot_count + 2)?, Output::new("SDC", sdc, knot_count + 2)?);
        let (pieces_out, count_out, noise_out) = (Output::new("PP", pp, 5 * knot_count)?, Output::new("NP", np, 1)?, Output::new("SDY", sdy, 1)?);
        let constraints = constraints(optional_input("BC", bc, 8)?.unwrap_or(&[0.0; 8]))?;
        let (t, rest) = input("TYW", tyw, points * columns as usize)?.split_at(points);
        let (y, w) = rest.split_at(points);

        let fitted = fit([t, y, w], knots, &constraints)?;
        coefficients_out.write(fitted.coefficients);
        deviations_out.write(fitted.deviations);
        count_out.fill(I::from_count(fitted.pieces.len()));
        pieces_out.write(fitted.pieces.into_iter().flatten());
        noise_out.fill(fitted.noise);
        Ok(())
    };
    let code = match guard("SPLFIT", body).map_err(|error| error.map(|error| error.0)) {
        Ok(()) => 0,
        Err(Some(Cause::Outside { .. })) => 3,
        Err(Some(Cause::TooFewPoints { .. })) => 4,
        Err(Some(cause)) if cause == SINGULAR || matches!(cause, Cause::EmptyStretch { .. }) => 5,
        Err(_) => bad_knots.unwrap_or(BAD_ARGUMENT),
    };
    // SAFETY: the module's contract.
    unsafe { store(fail, I::new(code)) };
}

fn check_order(knots: &[f64]) -> Result<()> {
    check_knots(knots, 0..knots.len())?;
    match [1, knots.len() - 1].into_iter().find(|&index| knots[index] == knots[index - 1]) {
        Some(index) => Err(Error::value(("knots", index), knots[index], "leaves the first or last interval empty")),
        None => Ok(()),
    }
}

fn constraints(bc: &[f64]) -> Result<Vec<Constraint>> {
    let mut constraints = memory::with_capacity(2)?;
    for (row, end) in [End::Left, End::Right].into_iter().enumerate() {
        let entry = |column: usize| finite(Place::Subscripted("BC", row, Some(column)), bc[2 * column + row]);
        let mut weights = [0.0; ANY_ORDER];
        weights[..3].copy_from_slice(&[entry(0)?, entry(1)?, entry(2)?]);
        if weights != [0.0; ANY_ORDER] {
            constraints.push(Constraint { end, weights, target: entry(3)? });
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
