//! A spline in the caller's own arrays, used a point at a time.
//!
//! Only the knots near the point are read, so only those are checked.

use super::knots::{check_knots, first_active};
use super::polynomial::Polynomial;
use super::{basis, local};
use crate::column::Real;
use crate::error::{Error, Result, finite};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};
use std::ops::Range;

/// `knots` is longer than `coefficients` by the order, which is at least 1 and at most their count.
#[derive(Clone, Copy)]
pub(crate) struct Borrowed<'a, R> {
    pub knots: &'a [R],
    pub coefficients: &'a [R],
}

impl<'a, R: Real> Borrowed<'a, R> {
    #[inline(always)]
    pub(crate) fn order(self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    #[inline(always)]
    pub(crate) fn domain(self) -> Result<(f64, f64)> {
        let (lower, upper) = (self.knots[self.order() - 1].widen(), self.knots[self.coefficients.len()].widen());
        if f64::MIN <= lower && lower < upper && upper <= f64::MAX {
            Ok((lower, upper))
        } else {
            Err(self.fault(0..self.coefficients.len()))
        }
    }

    /// The checked window and the coefficients of the piece that starts with B-spline `first`.
    #[inline(always)]
    fn piece(self, first: usize, order: usize) -> Result<(&'a [R], &'a [R])> {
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
        fn diagnose<R: Real>(knots: &[R], coefficients: &[R], range: Range<usize>) -> Result<()> {
            let order = knots.len() - coefficients.len();
            check_knots(knots, range.start..range.end + order)?;
            range
                .clone()
                .try_for_each(|index| finite(("coefficients", index), coefficients[index].widen()).map(drop))?;
            let end = range.start + order;
            if knots[end - 1].widen() == knots[end].widen() {
                return Err(Error::value(("knots", end), knots[end].widen(), "ends an empty knot interval"));
            }
            Ok(())
        }
        diagnose(self.knots, self.coefficients, range).err().unwrap_or_else(Error::overflow)
    }

    #[inline(always)]
    fn checked(self, result: f64, range: Range<usize>) -> Result<R> {
        let result = R::narrow(result);
        if result.widen().abs() <= f64::MAX { Ok(result) } else { Err(self.fault(range)) }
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

    /// Hands `store` the first `count` derivatives (at most the order) at a point of the domain,
    /// after the last read of the spline's arrays.
    #[inline(always)]
    pub(crate) fn derivatives(self, x: f64, count: usize, store: impl FnOnce(&[R])) -> Result<()> {
        let first = first_active(self.knots, self.order(), x);
        if count == 1 {
            return self.piece_derivative(first, 0, x).map(|value| store(&[value]));
        }
        with_buffer(count, |out| {
            for (derivative, out) in out.iter_mut().enumerate() {
                *out = self.piece_derivative(first, derivative, x)?;
            }
            store(out);
            Ok(())
        })
    }

    /// The integral between two limits, both clamped to the domain.
    pub(crate) fn integral(self, from: f64, to: f64) -> Result<R> {
        let (lower, upper) = self.domain()?;
        let (start, end) = (from.min(to).clamp(lower, upper), from.max(to).clamp(lower, upper));
        if start == end {
            return Ok(R::narrow(0.0));
        }
        let order = self.order();
        let (first, last) = (first_active(self.knots, order, start), first_active(self.knots, order, end));
        let area = match last.checked_sub(first) {
            None => return Err(self.fault(0..self.coefficients.len())),
            // Over a short range, a difference of antiderivatives would cancel.
            Some(0) => self.integrate_piece(first, start, end)?,
            Some(1) => self.integrate_piece(first, start, end)? + self.integrate_piece(last, start, end)?,
            Some(_) => self.integrate_b_splines(first..last, start, end)?,
        };
        self.checked(if from < to { area } else { -area }, first..last + order)
    }

    fn integrate_piece(self, first: usize, start: f64, end: f64) -> Result<f64> {
        let order = self.order();
        let (window, coefficients) = self.piece(first, order)?;
        let (left, right) = (start.max(window[order - 1].widen()), end.min(window[order].widen()));
        let (origin, unit) = Polynomial::frame(left, right);
        with_buffer(order, |powers| {
            local::taylor(window, coefficients, origin, unit, powers);
            Ok(Polynomial { origin, scale: 1.0 / unit, coefficients: powers }.integral(left, right))
        })
    }

    /// Equation 6.4 of Dierckx: the B-splines in `whole` end before `end` and count in full.
    fn integrate_b_splines(self, whole: Range<usize>, start: f64, end: f64) -> Result<f64> {
        let order = self.order();
        let up_to = |first, x| {
            self.piece(first, order).map(|(window, coefficients)| local::integral_up_to(window, coefficients, x))
        };
        let ends = up_to(whole.end, end)? - up_to(whole.start, start)?;
        let spans = self.knots[whole.start + order..].iter().zip(&self.knots[whole.clone()]);
        let areas =
            spans.zip(&self.coefficients[whole]).map(|((right, left), c)| c.widen() * (right.widen() - left.widen()));
        Ok(areas.sum::<f64>() / order as f64 + ends)
    }
}

/// Lends `work` an array of `len` elements, from the stack unless it is very long.
#[inline(always)]
fn with_buffer<R: Real, T>(len: usize, work: impl FnOnce(&mut [R]) -> Result<T>) -> Result<T> {
    let (mut on_stack, mut on_heap);
    let buffer = if len <= ANY_ORDER {
        on_stack = [R::narrow(0.0); ANY_ORDER];
        &mut on_stack[..len]
    } else {
        on_heap = memory::filled(R::narrow(0.0), len)?;
        &mut on_heap[..]
    };
    work(buffer)
}
