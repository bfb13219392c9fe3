//! PARCUR and CLOCUR, which fit a curve in up to ten dimensions.

use super::checks::{interval, positive_weights};
use super::fitting::{Arguments, Fitting};
use super::{Coded, room, routine, within};
use crate::column::{Column, Real};
use crate::error::{Cause, Error, Result};
use crate::ffi::legacy::arguments::{Integer, at_least, check_increasing, integer, narrowed, real};
use crate::ffi::legacy::routine::OnFailure;
use crate::ffi::pointers::{Output, aligned_input, unaligned_input};
use crate::fit::penalised::Ends;
use crate::fit::points::{Ordinates, Scaling};
use crate::memory::{self, Stored};
use crate::simd::Extent;

/// A copy of a curve's points, one coordinate after another.
pub(super) struct Points {
    pub count: usize,
    pub dimensions: usize,
    pub values: Vec<f64>,
}

impl Points {
    /// Also checks the lengths that IDIM sets.
    ///
    /// # Safety
    /// The module's contract.
    pub(super) unsafe fn read<R: Real, I: Integer>(
        fitting: &Fitting<R, I>,
        count: usize,
        [idim, mx, nc]: [*const I; 3],
        x: *const R,
    ) -> Result<Self> {
        // SAFETY: the contract above. Nothing is written while X is borrowed.
        let (dimensions, given) = unsafe {
            let dimensions = within("IDIM", idim, 1..=10, "is not between 1 and 10")? as usize;
            room("MX", mx, &[(count, dimensions)], "is less than M*IDIM")?;
            room("NC", nc, &[(fitting.most_knots, dimensions)], "is less than NEST*IDIM")?;
            (dimensions, unaligned_input("X", x, count * dimensions)?)
        };
        let mut values = memory::with_capacity(given.len())?;
        for coordinate in 0..dimensions {
            values.extend(given.chunks_exact(dimensions).map(|point| point[coordinate].get()));
        }
        Ok(Self { count, dimensions, values })
    }

    /// Scaled alike. With `keeps_zero`, 0 stays 0.
    pub(super) fn ordinates(&self, keeps_zero: bool) -> Result<Vec<Ordinates<'_>>> {
        let columns = || self.values.chunks(self.count).map(Column::Double);
        let mut extents = memory::with_capacity(self.dimensions)?;
        for (coordinate, column) in columns().enumerate() {
            let Extent { min, max } = Extent::of("X", column).map_err(|error| {
                let point = error.index().unwrap_or(0);
                Error::value(("X", point * self.dimensions + coordinate), column.at(point), "is not finite")
            })?;
            extents.push(if keeps_zero {
                Extent { min: min.min(0.0), max: max.max(0.0) }
            } else {
                Extent { min, max }
            });
        }
        memory::collect(
            columns().zip(&extents).map(|(values, &own)| Ordinates { values, scaling: Scaling::shared(own, &extents) }),
        )
    }

    /// The length of the polygon up to each point, as a share of the whole. `factor` keeps squares in range.
    fn chord_lengths<R: Real>(&self, factor: f64) -> Result<Vec<f64>> {
        let mut lengths = memory::zeros(self.count)?;
        for column in self.values.chunks(self.count) {
            let steps = column.iter().zip(&column[1..]).map(|(from, to)| (to - from) * factor);
            lengths[1..].iter_mut().zip(steps).for_each(|(square, step)| *square += step * step);
        }
        let mut total = 0.0;
        for length in &mut lengths {
            total += length.sqrt();
            *length = total;
        }
        lengths.iter_mut().for_each(|length| *length = R::narrow(*length / total).widen());
        match lengths.windows(2).position(|pair| pair[0].partial_cmp(&pair[1]) != Some(std::cmp::Ordering::Less)) {
            Some(point) => Err(Error::count("point", point + 2, "of X is too close to the one before it for IPAR = 0")),
            None => Ok(lengths),
        }
    }
}

/// The arguments that PARCUR and CLOCUR have beside a fitter's own. Only PARCUR has `bounds`.
struct Curve<R, I> {
    ipar: *const I,
    m: *const I,
    lengths: [*const I; 3],
    u: *mut R,
    x: *const R,
    w: *const R,
    bounds: Option<[*mut R; 2]>,
}

/// # Safety
/// The module's contract.
unsafe fn fit_curve<R: Real, I: Integer>(arguments: Arguments<R, I>, curve: Curve<R, I>) -> Coded {
    let (Curve { ipar, m, lengths, u, x, w, bounds }, is_closed) = (&curve, curve.bounds.is_none());
    // SAFETY: the contract above. The results are written after the last use of the inputs.
    unsafe {
        let fitting = Fitting::new(arguments)?;
        let sets_u = within("IPAR", *ipar, 0..=1, "is not 0 or 1")? == 0 && fitting.option <= 0;
        let count =
            at_least("M", integer("M", *m)?, if is_closed { 2 } else { fitting.degree + 1 }, "is too few points")?;
        let points = Points::read(&fitting, count, *lengths, *x)?;
        let y = points.ordinates(false)?;
        if is_closed && y.iter().any(|y| y.values.at(0) != y.values.at(count - 1)) {
            return Err(Cause::Argument("X", "does not end at its first point").into());
        }
        let own = if sets_u { points.chord_lengths::<R>(y[0].scaling.factor)? } else { Vec::new() };
        let (given, w) =
            (aligned_input("U", *u, count - own.len())?, aligned_input("W", *w, count - usize::from(is_closed))?);
        let parameter = if sets_u { Column::Double(&own) } else { R::column(&given) };
        check_increasing("U", parameter)?;
        let domain = match *bounds {
            Some([ub, ue]) if !sets_u => interval([("UB", real("UB", ub)?), ("UE", real("UE", ue)?)], parameter)?,
            _ => (parameter.at(0), parameter.at(count - 1)),
        };
        let ends = if is_closed { Ends::Periodic } else { Ends::FREE };
        let problem = fitting.problem((parameter, &y, positive_weights(R::column(&w))?), domain, ends)?;
        let solution = problem.solve(&fitting.request(&problem)?)?;
        if sets_u {
            Output::new("U", *u, count)?.write(narrowed(&own));
            for ((name, value), &bound) in [("UB", 0.0), ("UE", 1.0)].into_iter().zip(bounds.iter().flatten()) {
                Output::new(name, bound, 1)?.fill(R::narrow(value));
            }
        }
        fitting.deliver(&solution)
    }
}

/// PARCUR: like CURFIT, for a curve whose coordinates share their knots and add their residuals.
///
/// - ipar: in: 0 sets U, UB and UE by chord length, from 0 to 1; 1 takes them as given
/// - idim: in: the number of coordinates, from 1 to 10
/// - u: in and out: the M points' parameter, strictly increasing
/// - mx: in: the length of X, at least M*IDIM
/// - x: in: coordinate j of point i is X(IDIM(i-1)+j)
/// - ub: in and out: the start of the parameter's interval
/// - ue: in and out: its end
/// - nc: in: the length of C, at least NEST*IDIM
/// - c: out: the coefficients of coordinate j start at C(N(j-1)+1)
/// - lwrk: in: the length of WRK, at least M(K+1) + NEST(6+IDIM+3K)
pub unsafe fn parcur<R: Real, I: Integer>(
    iopt: *const I,
    ipar: *const I,
    idim: *const I,
    m: *const I,
    u: *mut R,
    mx: *const I,
    x: *const R,
    w: *const R,
    ub: *mut R,
    ue: *mut R,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    nc: *const I,
    c: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    let arguments = Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk };
    let curve = Curve { ipar, m, lengths: [idim, mx, nc], u, x, w, bounds: Some([ub, ue]) };
    // SAFETY: the module's contract.
    unsafe { routine("PARCUR").run_with_code("IER", ier, |_: &mut OnFailure<R, I, 0>| fit_curve(arguments, curve)) };
}

/// CLOCUR: like PARCUR, for a closed curve. The last point repeats the first, and W(M) is not used.
///
/// - m: in: the number of points, at least 2
/// - nest: in: the length of T and IWRK, at least 2K+2; M+2K always suffices
/// - lwrk: in: the length of WRK, at least M(K+1) + NEST(7+IDIM+5K)
/// - ier: out: as for CURFIT, but -2 is a point
pub unsafe fn clocur<R: Real, I: Integer>(
    iopt: *const I,
    ipar: *const I,
    idim: *const I,
    m: *const I,
    u: *mut R,
    mx: *const I,
    x: *const R,
    w: *const R,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    nc: *const I,
    c: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    let arguments = Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk };
    let curve = Curve { ipar, m, lengths: [idim, mx, nc], u, x, w, bounds: None };
    // SAFETY: the module's contract.
    unsafe { routine("CLOCUR").run_with_code("IER", ier, |_: &mut OnFailure<R, I, 0>| fit_curve(arguments, curve)) };
}
