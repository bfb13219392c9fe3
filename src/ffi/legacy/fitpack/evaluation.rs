//! The one body of SPLEV, SPLDER and CUREV. A block of points is read before its results are written,
//! so the two may share an array.

use super::{Coded, Spline};
use crate::column::{BLOCK, Column, Real, blocks};
use crate::error::{Cause, Error, Result, finite};
use crate::ffi::legacy::arguments::{Integer, at_least, check_range, integer, narrowed};
use crate::ffi::legacy::routine::{Failure, SUCCESS};
use crate::ffi::pointers::{Output, addresses, aligned_input, input, store, unaligned_input};
use crate::host::with_default_arithmetic;
use crate::memory::{Stored, Unaligned};
use crate::simd::least_step;
use crate::spline::knots::count_up_to;
use crate::spline::local;
use crate::spline::sweep::{Beyond, Sweep};

const OUTSIDE: i64 = 1;

/// Up to so many points do not repay a switch of floating-point modes.
const FEW: usize = 8;

/// The commonest call of all: one point inside a cubic. Returns whether it was that, and succeeded.
///
/// # Safety
/// The module's contract.
#[inline(always)]
pub(super) unsafe fn one_point_of_a_cubic<R: Real, I: Integer>(
    [t, c, x]: [*const R; 3],
    [n, k, m]: [*const I; 3],
    derivative: i64,
    y: *mut R,
    ier: *mut I,
) -> bool {
    if [t, c, x, y].iter().any(|array| array.is_null()) || [n, k, m].iter().any(|count| count.is_null()) {
        return false;
    }
    // SAFETY: the contract above, and none is NULL. The results are written after the last use of the inputs.
    unsafe {
        let ([knot_count, degree, points], x) =
            ([n, k, m].map(|count| count.read_unaligned().into()), x.read_unaligned().widen());
        if degree != 3 || points != 1 || !(8..=i32::MAX.into()).contains(&knot_count) || !(0..=3).contains(&derivative)
        {
            return false;
        }
        let count = knot_count as usize - 4;
        let (Ok(knots), Ok(coefficients)) = (unaligned_input("T", t, count + 4), unaligned_input("C", c, count)) else {
            return false;
        };
        let first = count_up_to(&knots[4..count], x);
        let (Some(window), Some(own)) = (knots.get(first..first + 8), coefficients.get(first..first + 4)) else {
            return false;
        };
        if !(window[3].get() <= x && x < window[4].get() && local::is_proper(&window[1..7])) {
            return false;
        }
        let result = R::narrow(local::derivative(window, own, derivative as usize, x, 1.0));
        let is_finite = result.widen().abs() <= f64::MAX;
        if is_finite {
            store(y, result);
            store(ier, I::new(SUCCESS));
        }
        is_finite
    }
}

/// Keeps the general case from slowing that one.
#[inline(never)]
pub(super) fn in_general(work: impl FnOnce()) {
    work();
}

/// What the points must be like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Demand {
    Nothing,
    /// Or else nothing is written.
    Sorted,
    /// Or else the results end before the first that is not.
    Inside,
}

#[derive(Clone, Copy)]
pub(super) struct Evaluation<R> {
    pub spline: Spline<R>,
    pub dimensions: usize,
    pub derivative: usize,
    pub beyond: Beyond,
    pub demand: Demand,
    /// The points, and the name of their array.
    pub points: (*const R, &'static str),
    pub results: (*mut R, &'static str),
}

impl<R: Real> Evaluation<R> {
    /// Of one function's values, as netlib has it.
    #[inline(always)]
    pub(super) fn new(spline: Spline<R>, x: *const R, y: *mut R) -> Self {
        let (beyond, demand) = (Beyond::Clamped, Demand::Sorted);
        Self { spline, dimensions: 1, derivative: 0, beyond, demand, points: (x, "X"), results: (y, "Y") }
    }

    /// # Safety
    /// `nu` is NULL or readable.
    #[inline(always)]
    pub(super) unsafe fn of_derivative<I: Integer>(self, nu: *const I) -> Result<Self> {
        // SAFETY: the contract above.
        let derivative =
            unsafe { super::within("NU", nu, 0..=self.spline.order as i64 - 1, "is not between 0 and K")? };
        Ok(Self { derivative: derivative as usize, ..self })
    }

    /// A result that is not finite becomes NaN, and fails the call once all the others are written.
    ///
    /// # Safety
    /// The module's contract, for this and all the other methods.
    #[inline(always)]
    pub(super) unsafe fn run<I: Integer>(self, m: *const I) -> Coded {
        // SAFETY: the contract above. The result is written after the last use of the inputs.
        unsafe {
            let count = at_least("M", integer("M", m)?, 1, "is less than 1")?;
            let (lower, upper) = self.spline.coordinate(0)?.domain()?;
            let x = self.point(0)?;
            if count == 1 && self.dimensions == 1 && (self.demand != Demand::Inside || (lower <= x && x <= upper)) {
                let result = R::narrow(self.sweep(0)?.at(x));
                if result.widen().abs() <= f64::MAX {
                    Output::new(self.results.1, self.results.0, 1)?.fill(result);
                    return Ok(SUCCESS);
                }
            }
            self.run_many(count, (lower, upper))
        }
    }

    #[inline(always)]
    unsafe fn point(&self, index: usize) -> Result<f64> {
        // SAFETY: the contract of `run`.
        Ok(unsafe { unaligned_input(self.points.1, self.points.0, index + 1)? }[index].get())
    }

    #[inline(always)]
    unsafe fn sweep<'a>(&self, coordinate: usize) -> Result<Sweep<'a, Unaligned<R>>> {
        // SAFETY: the contract of `run`.
        let spline = unsafe { self.spline.coordinate(coordinate)? };
        Ok(Sweep {
            knots: spline.knots,
            coefficients: spline.coefficients,
            derivative: self.derivative,
            beyond: self.beyond,
        })
    }

    #[inline(never)]
    unsafe fn run_many(self, count: usize, domain: (f64, f64)) -> Coded {
        // SAFETY: the contract of `run`.
        unsafe {
            if count <= FEW {
                self.run_in::<FEW>(count, domain)
            } else {
                with_default_arithmetic(|| self.run_in::<BLOCK>(count, domain))
            }
        }
    }

    /// How many points to evaluate.
    unsafe fn admitted(&self, count: usize, (lower, upper): (f64, f64)) -> Result<usize> {
        let name = self.points.1;
        // SAFETY: the contract of `run`. Nothing is written while the points are borrowed.
        let points = unsafe { aligned_input(name, self.points.0, count)? };
        let column = R::column(&points);
        if self.demand == Demand::Sorted
            && !(count > FEW && least_step(column) >= 0.0)
            && let Some(index) = (1..count).find(|&index| column.at(index) < column.at(index - 1))
        {
            return Err(Error::value((name, index), column.at(index), "is less than the one before it"));
        }
        let is_refused = |x: f64| x < lower || x > upper;
        Ok(if self.demand == Demand::Inside { column.iter().position(is_refused).unwrap_or(count) } else { count })
    }

    /// Writes straight to the results if they are doubles that overlap no input. Returns whether all are done and finite.
    unsafe fn run_in_place(&self, count: usize) -> Result<bool> {
        // SAFETY: the contract of `run`. The results are doubles if the points are.
        unsafe {
            let (sweep, points) = (self.sweep(0)?, self.points.0);
            let is_plain = self.dimensions == 1 && points.is_aligned();
            let Column::Double(x) = R::column(input(self.points.1, points, if is_plain { count } else { 0 })?) else {
                return Ok(false);
            };
            let out = Output::new(self.results.1, self.results.0.cast::<f64>(), x.len())?;
            let inputs = [addresses(x), addresses(sweep.knots), addresses(sweep.coefficients)];
            Ok(out.can_be_borrowed(&inputs) && sweep.evaluate(x, out.draft(&inputs)?.values()))
        }
    }

    unsafe fn run_in<const ROOM: usize>(&self, count: usize, (lower, upper): (f64, f64)) -> Coded {
        let (Self { dimensions, points: (points, name), .. }, mut failure) = (*self, None);
        // SAFETY: the contract of `run`. Each borrow ends before the next write.
        unsafe {
            let admitted = if self.demand == Demand::Nothing { count } else { self.admitted(count, (lower, upper))? };
            let results = Output::new(self.results.1, self.results.0, count.saturating_mul(dimensions))?;
            if ROOM > FEW && admitted == count && self.run_in_place(count)? {
                return Ok(SUCCESS);
            }
            let (mut x, mut values) = ([0.0; ROOM], [0.0; ROOM]);
            for block in blocks(0..admitted) {
                let (x, values) = (&mut x[..block.len()], &mut values[..block.len()]);
                x.iter_mut()
                    .zip(&unaligned_input(name, points, block.end)?[block.start..])
                    .for_each(|(x, given)| *x = given.get());
                for coordinate in 0..dimensions {
                    let sweep = self.sweep(coordinate)?;
                    if ROOM == FEW {
                        values.iter_mut().zip(&*x).for_each(|(value, &x)| *value = sweep.at(x));
                    } else {
                        sweep.evaluate(x, values);
                    }
                    if check_range::<R>(values).is_err() {
                        for (index, value) in
                            values.iter_mut().enumerate().filter(|(_, value)| check_range::<R>(&[**value]).is_err())
                        {
                            let (x, spline) = (x[index], self.spline.coordinate(coordinate)?);
                            failure.get_or_insert_with(|| {
                                finite((name, block.start + index), x).err().unwrap_or_else(|| spline.fault_at(x))
                            });
                            *value = f64::NAN;
                        }
                    }
                    results.skip(block.start * dimensions + coordinate).write_every(dimensions, narrowed(values));
                }
            }
            if let Some(error) = failure {
                return Err(error.into());
            }
            if admitted < count {
                let outside =
                    Cause::Outside { place: (name, admitted).into(), value: self.point(admitted)?, lower, upper };
                return Err(Failure::new(OUTSIDE, outside));
            }
        }
        Ok(SUCCESS)
    }
}
