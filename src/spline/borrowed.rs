//! A spline in the caller's own arrays, used a point at a time.
//!
//! Only the knots near the point are read, so only those are checked.

use super::knots::{check_knots, first_active};
use super::polynomial::Polynomial;
use super::zeros::{Shape, Tracker};
use super::{basis, local};
use crate::column::Real;
use crate::error::{Error, Result, finite, representable};
use crate::memory::{self, Stored, Unaligned};
use crate::order::{ANY_ORDER, known, with_order};
use std::ops::Range;

type Array<'a, R> = &'a [Unaligned<R>];

/// `knots` is longer than `coefficients` by the order, which is at least 1 and at most their count.
#[derive(Clone, Copy)]
pub(crate) struct Borrowed<'a, R> {
    pub knots: Array<'a, R>,
    pub coefficients: Array<'a, R>,
}

impl<'a, R: Real> Borrowed<'a, R> {
    #[inline(always)]
    pub(crate) fn order(self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    #[inline(always)]
    pub(crate) fn domain(self) -> Result<(f64, f64)> {
        let (lower, upper) = (self.knots[self.order() - 1].get(), self.knots[self.coefficients.len()].get());
        if f64::MIN <= lower && lower < upper && upper <= f64::MAX {
            Ok((lower, upper))
        } else {
            Err(self.fault(0..self.coefficients.len()))
        }
    }

    /// The checked window and the coefficients of the piece that starts with B-spline `first`.
    #[inline(always)]
    fn piece(self, first: usize, order: usize) -> Result<(Array<'a, R>, Array<'a, R>)> {
        let window = basis::window(self.knots, first, order);
        if local::is_proper(window) {
            Ok((window, &self.coefficients[first..][..order]))
        } else {
            Err(self.fault(first..first + order))
        }
    }

    /// Why the B-splines in `range` gave no finite result.
    #[inline(always)]
    fn fault(self, range: Range<usize>) -> Error {
        // Takes its arguments in registers, so that the callers need not store them beforehand.
        #[cold]
        #[inline(never)]
        fn diagnose<R: Real>(knots: Array<R>, coefficients: Array<R>, range: Range<usize>) -> Result<()> {
            let order = knots.len() - coefficients.len();
            check_knots(knots, range.start..range.end + order)?;
            range.clone().try_for_each(|index| finite(("coefficients", index), coefficients[index].get()).map(drop))?;
            let end = range.start + order;
            if knots[end - 1].get() == knots[end].get() {
                return Err(Error::value(("knots", end), knots[end].get(), "ends an empty knot interval"));
            }
            Ok(())
        }
        diagnose(self.knots, self.coefficients, range).err().unwrap_or_else(Error::overflow)
    }

    #[inline(always)]
    fn checked(self, result: f64, range: Range<usize>) -> Result<R> {
        let result = R::narrow(result);
        if result.get().abs() <= f64::MAX { Ok(result) } else { Err(self.fault(range)) }
    }

    /// Why the piece that serves `x` gave no finite result.
    pub(crate) fn fault_at(self, x: f64) -> Error {
        let first = self.piece_at(x);
        self.fault(first..first + self.order())
    }

    /// Checks the knots and coefficients of a piece.
    pub(crate) fn check_piece(self, first: usize) -> Result<()> {
        let coefficients = self.piece(first, self.order())?.1;
        let mut used = self.knots[first..][..2 * self.order()].iter().chain(coefficients);
        if used.all(|it| it.get().is_finite()) { Ok(()) } else { Err(self.fault(first..first + self.order())) }
    }

    /// The piece that serves `x`, and in `shares` the part of each of its B-splines' integrals that lies
    /// below `x`. That is the sum of the B-splines of the next order from there on. `shares` has one
    /// element to spare, at its end.
    pub(crate) fn shares_below(self, x: f64, shares: &mut [f64]) -> Result<usize> {
        let first = self.piece_at(x);
        with_order!(self.order(), [4], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            basis::values_within(self.piece(first, order)?.0, x, 1.0, &mut shares[..=order]);
            let mut later = shares[order];
            for share in shares[..order].iter_mut().rev() {
                (*share, later) = (later, later + *share);
            }
        });
        Ok(first)
    }

    /// The points where a cubic is zero, in order. Of a stretch, the ends that are not the domain's.
    /// No knot interval is empty.
    pub(crate) fn zeros(self) -> Result<Vec<f64>> {
        let (order, (lower, upper), mut zeros) = (4, self.domain()?, Vec::new());
        let mut tracker = Tracker::new(0, 0.0, upper - lower, |zero| match zero.shape {
            Shape::Point(x) => memory::push(&mut zeros, x),
            Shape::Stretch(from, to) => {
                [from, to].into_iter().filter(|&x| lower < x && x < upper).try_for_each(|x| memory::push(&mut zeros, x))
            }
            Shape::Jump(_) => Ok(()),
        });
        let (mut powers, mut equal_signs) = ([0.0; 4], 0);
        for (index, pair) in self.coefficients.windows(2).enumerate() {
            let (before, own) = (pair[0].get(), pair[1].get());
            equal_signs = if (before > 0.0 && own > 0.0) || (before < 0.0 && own < 0.0) { equal_signs + 1 } else { 0 };
            // A piece lies between its coefficients. The first one of a sign is still needed, for that sign.
            let Some(first) = (index + 2).checked_sub(order).filter(|_| equal_signs < order) else { continue };
            let (window, coefficients) = self.piece(first, order)?;
            let (left, right) = (window[order - 1].get(), window[order].get());
            let (origin, unit) = Polynomial::frame(left, right);
            local::taylor(window, coefficients, origin, unit, &mut powers);
            representable(&powers)?;
            tracker.piece(Polynomial { origin, scale: 1.0 / unit, coefficients: &powers }, (left, right), first > 0)?;
        }
        tracker.finish()?;
        Ok(zeros)
    }

    /// A derivative, below the order, of the piece that starts with B-spline `first`.
    #[inline(always)]
    pub(crate) fn piece_derivative(self, first: usize, derivative: usize, x: f64) -> Result<R> {
        with_order!(self.order(), [3, 4, 6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let (window, coefficients) = self.piece(first, order)?;
            self.checked(local::derivative(window, coefficients, derivative, x, 1.0), first..first + order)
        })
    }

    /// As many of that piece's derivatives as `out` holds, from the value up. Kept out of line, since the
    /// compiler does not inline a panic guard's body once that is this large.
    #[inline(never)]
    pub(crate) fn piece_derivatives(self, first: usize, x: f64, out: &mut [R]) -> Result<()> {
        with_order!(self.order(), [3, 4, 6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let (window, coefficients) = self.piece(first, order)?;
            for (derivative, out) in out.iter_mut().enumerate() {
                *out = self.checked(local::derivative(window, coefficients, derivative, x, 1.0), first..first + order)?;
            }
        });
        Ok(())
    }

    /// The piece that serves a point of the domain, as the number of its first B-spline.
    #[inline(always)]
    pub(crate) fn piece_at(self, x: f64) -> usize {
        first_active(self.knots, self.order(), x)
    }

    /// The integral between two limits, both clamped to the domain.
    pub(crate) fn integral(self, from: f64, to: f64) -> Result<R> {
        let (lower, upper) = self.domain()?;
        let (start, end) = (from.min(to).clamp(lower, upper), from.max(to).clamp(lower, upper));
        if start == end {
            return Ok(R::narrow(0.0));
        }
        let (first, last) = (self.piece_at(start), self.piece_at(end));
        if last < first {
            return Err(self.fault(0..self.coefficients.len()));
        }
        let area = with_order!(self.order(), [3, 4, 5, 6], CAPACITY => {
            // Over a short range, a difference of antiderivatives would cancel.
            match last - first {
                0 => self.integrate_piece::<CAPACITY>(first, start, end)?,
                1 => self.integrate_piece::<CAPACITY>(first, start, end)? + self.integrate_piece::<CAPACITY>(last, start, end)?,
                _ => self.integrate_b_splines::<CAPACITY>(first..last, start, end)?,
            }
        });
        self.checked(if from < to { area } else { -area }, first..last + self.order())
    }

    fn integrate_piece<const CAPACITY: usize>(self, first: usize, start: f64, end: f64) -> Result<f64> {
        let order = known::<CAPACITY>(self.order());
        let (window, coefficients) = self.piece(first, order)?;
        let (left, right) = (start.max(window[order - 1].get()), end.min(window[order].get()));
        // As when the upper limit is a knot. The powers of so small a unit would underflow.
        if left == right {
            return Ok(0.0);
        }
        let (origin, unit) = Polynomial::frame(left, right);
        let mut powers = Buffer::new(order)?;
        local::taylor(window, coefficients, origin, unit, powers.values());
        Ok(Polynomial { origin, scale: 1.0 / unit, coefficients: powers.values() }.integral(left, right))
    }

    /// Equation 6.4 of Dierckx: the B-splines in `whole` end before `end` and count in full.
    fn integrate_b_splines<const CAPACITY: usize>(self, whole: Range<usize>, start: f64, end: f64) -> Result<f64> {
        let order = known::<CAPACITY>(self.order());
        let (first_window, first_coefficients) = self.piece(whole.start, order)?;
        let (last_window, last_coefficients) = self.piece(whole.end, order)?;
        let ends = local::integral_up_to(last_window, last_coefficients, end)
            - local::integral_up_to(first_window, first_coefficients, start);
        let areas = sum_of_areas(&self.knots[whole.start..whole.end + order], &self.coefficients[whole.clone()]);
        Ok(areas.ok_or_else(|| self.fault(whole))? / order as f64 + ends)
    }
}

/// The sum of `coefficients[i] * (knots[i + order] - knots[i])`, or None if some `knots[i + 1] < knots[i]`.
fn sum_of_areas<S: Stored>(knots: &[S], coefficients: &[S]) -> Option<f64> {
    /// Sums that do not wait for one another, and so can share vectors.
    const PARTIAL_SUMS: usize = 4;
    let order = knots.len() - coefficients.len();
    let [lefts, nexts, rights, weights] = [knots, &knots[1..], &knots[order..], coefficients]
        .map(|array| array[..coefficients.len()].as_chunks::<PARTIAL_SUMS>());
    let (mut sums, mut least_steps) = ([0.0; PARTIAL_SUMS], [0.0; PARTIAL_SUMS]);
    let add = |[left, next, right, weight]: [S; 4], sum: &mut f64, least_step: &mut f64| {
        let step = next.get() - left.get();
        *least_step = if *least_step < step { *least_step } else { step };
        *sum += weight.get() * (right.get() - left.get());
    };
    for chunk in 0..weights.0.len() {
        for lane in 0..PARTIAL_SUMS {
            add(
                [lefts, nexts, rights, weights].map(|array| array.0[chunk][lane]),
                &mut sums[lane],
                &mut least_steps[lane],
            );
        }
    }
    let (mut sum, mut least_step) = (sums.iter().sum(), 0.0);
    for index in 0..weights.1.len() {
        add([lefts, nexts, rights, weights].map(|array| array.1[index]), &mut sum, &mut least_step);
    }
    least_steps.iter().all(|&step| step >= 0.0).then_some(sum).filter(|_| least_step >= 0.0)
}

/// An array that is on the stack unless it is longer than any order that can be fitted.
pub(crate) struct Buffer<R> {
    len: usize,
    short: [R; ANY_ORDER],
    long: Vec<R>,
}

impl<R: Real> Buffer<R> {
    #[inline(always)]
    pub(crate) fn new(len: usize) -> Result<Self> {
        let long = if len <= ANY_ORDER { Vec::new() } else { memory::filled(R::narrow(0.0), len)? };
        Ok(Self { len, short: [R::narrow(0.0); ANY_ORDER], long })
    }

    #[inline(always)]
    pub(crate) fn values(&mut self) -> &mut [R] {
        self.short.get_mut(..self.len).unwrap_or(&mut self.long)
    }
}
