//! A spline in the caller's own arrays, used a point at a time.
//!
//! Only the knots near the point are read, so only those are checked.

use super::knots::{check_knots, first_active};
use super::polynomial::Polynomial;
use super::{basis, local};
use crate::error::{Error, Result, finite};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};
use crate::simd::Real;

/// `knots` is longer than `coefficients` by the order, which is at least 1 and at most their count.
#[derive(Clone, Copy)]
pub(crate) struct Borrowed<'a, R> {
    pub knots: &'a [R],
    pub coefficients: &'a [R],
}

/// Lends `work` three arrays of `order + 1` elements, from the stack unless the order is huge.
#[inline(always)]
fn with_scratch<const CAPACITY: usize, T>(order: usize, work: impl FnOnce([&mut [f64]; 3]) -> Result<T>) -> Result<T> {
    let (mut on_stack, mut on_heap);
    let space = if order <= CAPACITY {
        on_stack = [[0.0; CAPACITY]; 5];
        on_stack.as_flattened_mut()
    } else {
        on_heap = memory::zeros(order.saturating_add(1).saturating_mul(3))?;
        &mut on_heap[..]
    };
    let (first, rest) = space.split_at_mut(order + 1);
    let (second, third) = rest.split_at_mut(order + 1);
    work([first, second, &mut third[..order + 1]])
}

impl<'a, R: Real> Borrowed<'a, R> {
    #[inline(always)]
    pub(crate) fn order(self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    #[inline(always)]
    pub(crate) fn domain(self) -> Result<(f64, f64)> {
        let (lower, upper) = (self.knots[self.order() - 1].widen(), self.knots[self.coefficients.len()].widen());
        if lower.is_finite() && upper.is_finite() && lower < upper {
            Ok((lower, upper))
        } else {
            Err(self.fault(0..self.coefficients.len()))
        }
    }

    /// Copies the coefficients from `first` on into `out`, and returns the checked window.
    #[inline(always)]
    fn load(self, first: usize, out: &mut [f64]) -> Result<&'a [R]> {
        let order = out.len();
        let window = basis::window(self.knots, first, order);
        if !local::is_proper(window) {
            return Err(self.fault(first..first + order));
        }
        for (wide, coefficient) in out.iter_mut().zip(&self.coefficients[first..][..order]) {
            *wide = coefficient.widen();
        }
        Ok(window)
    }

    /// Why the B-splines in `range` gave no finite result.
    #[cold]
    #[inline(never)]
    fn fault(self, range: std::ops::Range<usize>) -> Error {
        let diagnose = || {
            check_knots(self.knots, range.start..range.end + self.order())?;
            for index in range.clone() {
                finite(("coefficients", index), self.coefficients[index].widen())?;
            }
            let end = range.start + self.order();
            if self.knots[end - 1].widen() == self.knots[end].widen() {
                return Err(Error::value(("knots", end), self.knots[end].widen(), "ends an empty knot interval"));
            }
            Ok(())
        };
        diagnose().err().unwrap_or_else(Error::overflow)
    }

    #[inline(always)]
    fn checked(self, result: f64, range: std::ops::Range<usize>) -> Result<R> {
        let result = R::narrow(result);
        if result.widen().is_finite() { Ok(result) } else { Err(self.fault(range)) }
    }

    /// A derivative, below the order, of the piece that starts with B-spline `first`.
    #[inline(always)]
    pub(crate) fn piece_derivative(self, first: usize, derivative: usize, x: f64) -> Result<R> {
        with_order!(self.order(), [3, 4, 5, 6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            with_scratch::<CAPACITY, _>(order, #[inline(always)] |[coefficients, ..]| {
                let window = self.load(first, &mut coefficients[..order])?;
                self.checked(local::derivative(window, &mut coefficients[..order], derivative, x, 1.0), first..first + order)
            })
        })
    }

    /// Hands `store` the first `count` derivatives (at most the order) at a point of the domain,
    /// after the last read of the spline's arrays.
    #[inline(always)]
    pub(crate) fn derivatives(self, x: f64, count: usize, store: impl FnOnce(&[f64])) -> Result<()> {
        with_order!(self.order(), [3, 4, 5, 6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let first = first_active(self.knots, order, x);
            with_scratch::<CAPACITY, _>(order, #[inline(always)] |[coefficients, scratch, out]| {
                let window = self.load(first, &mut coefficients[..order])?;
                let out = &mut out[..count];
                local::derivatives(window, (&mut coefficients[..order], scratch), x, |_| 1.0, out);
                for &value in &*out {
                    self.checked(value, first..first + order)?;
                }
                store(out);
                Ok(())
            })
        })
    }

    /// The integral between two limits, both clamped to the domain.
    pub(crate) fn integral(self, from: f64, to: f64) -> Result<R> {
        let (lower, upper) = self.domain()?;
        let (start, end) = (from.min(to).clamp(lower, upper), from.max(to).clamp(lower, upper));
        if start == end {
            return Ok(R::narrow(0.0));
        }
        with_order!(self.order(), [4, 6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let (first, last) = (first_active(self.knots, order, start), first_active(self.knots, order, end));
            let area = with_scratch::<CAPACITY, _>(order, #[inline(always)] |scratch| {
                if last < first {
                    Err(self.fault(0..self.coefficients.len()))
                } else if last <= first + 1 {
                    self.integrate_pieces(first..last + 1, start, end, scratch)
                } else {
                    self.integrate_b_splines(first..last, start, end, scratch[0])
                }
            })?;
            self.checked(if from < to { area } else { -area }, first..last + order)
        })
    }

    /// For short ranges, where a difference of antiderivatives would cancel.
    #[inline(always)]
    fn integrate_pieces(
        self,
        pieces: std::ops::Range<usize>,
        start: f64,
        end: f64,
        scratch: [&mut [f64]; 3],
    ) -> Result<f64> {
        let [coefficients, scratch, powers] = scratch;
        let order = coefficients.len() - 1;
        let mut area = 0.0;
        for first in pieces {
            let window = self.load(first, &mut coefficients[..order])?;
            let (left, right) = (start.max(window[order - 1].widen()), end.min(window[order].widen()));
            let (origin, unit) = Polynomial::frame(left, right);
            local::taylor(window, (&mut coefficients[..order], scratch), origin, unit, &mut powers[..order]);
            area += Polynomial { origin, scale: 1.0 / unit, coefficients: &powers[..order] }.integral(left, right);
        }
        Ok(area)
    }

    /// Equation 6.4 of Dierckx: the B-splines in `whole` end before `end` and count in full.
    #[inline(always)]
    fn integrate_b_splines(
        self,
        whole: std::ops::Range<usize>,
        start: f64,
        end: f64,
        scratch: &mut [f64],
    ) -> Result<f64> {
        let order = scratch.len() - 1;
        let window = self.load(whole.start, &mut scratch[..order])?;
        let before = local::integral_up_to(window, scratch, start);
        let window = self.load(whole.end, &mut scratch[..order])?;
        let after = local::integral_up_to(window, scratch, end);
        let spans = self.knots[whole.start + order..].iter().zip(&self.knots[whole.clone()]);
        let areas =
            spans.zip(&self.coefficients[whole]).map(|((right, left), c)| c.widen() * (right.widen() - left.widen()));
        Ok(areas.sum::<f64>() / order as f64 - before + after)
    }
}

/// The order times the integral, from `x` upwards, of the one B-spline on `support`.
pub(crate) fn upper_tail<R: Real>(support: &[R], x: f64) -> Result<f64> {
    let order = support.len() - 1;
    let (lower, upper) = (support[0].widen(), support[order].widen());
    if x <= lower || x >= upper {
        return Ok(if x <= lower { upper - lower } else { 0.0 });
    }
    with_scratch::<ANY_ORDER, _>(order, |[tails, ..]| {
        // Tail `i` belongs to the B-spline that starts at knot `i`, as a share of its whole area.
        for index in 0..order {
            let (left, right) = (support[index].widen(), support[index + 1].widen());
            tails[index] = if x <= left {
                1.0
            } else if x >= right {
                0.0
            } else {
                (right - x) / (right - left)
            };
        }
        for span in 2..=order {
            for index in 0..=order - span {
                let (left, right) = (support[index].widen(), support[index + span].widen());
                if left < right {
                    let share = ((x - left) / (right - left)).clamp(0.0, 1.0);
                    tails[index] = share * tails[index] + (1.0 - share) * tails[index + 1];
                }
            }
        }
        Ok(tails[0] * (upper - lower))
    })
}
