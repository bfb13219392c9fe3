//! Evaluates a spline straight from its knots and coefficients, with no table and no allocation.
//!
//! Sorted points are taken a knot interval at a time, in vectors, up to the degree at which its powers
//! would lose digits. Only the knots near the points are read.

use super::knots::first_active;
use super::polynomial::Polynomial;
use super::{basis, local};
use crate::memory::Stored;
use crate::number::Number;
use crate::order::{HIGHEST_LOW_ORDER, known, with_low_order, with_order};
use crate::simd::{Kernel, Lanes, dispatch};

/// Fewer points in an interval do not repay its polynomial.
const SHORTEST_RUN: usize = 4;

/// What is given for a point outside the spline's interval.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beyond {
    /// The result of the first or last piece.
    Extended,
    /// The result at the nearer end.
    Clamped,
    Zero,
}

/// The spline's interval is not empty, and `derivative` is below the order. A result is not finite if
/// anything that it depends on is not, or if the knots near it are out of order.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a, S> {
    pub knots: &'a [S],
    pub coefficients: &'a [S],
    pub derivative: usize,
    pub beyond: Beyond,
}

impl<S: Stored> Sweep<'_, S> {
    #[inline(always)]
    fn order(&self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    #[inline(always)]
    fn domain(&self) -> (f64, f64) {
        (self.knots[self.order() - 1].get(), self.knots[self.coefficients.len()].get())
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: f64) -> f64 {
        self.at_with(x, |x| first_active(self.knots, self.order(), x))
    }

    #[inline(always)]
    fn at_with(&self, mut x: f64, locate: impl FnOnce(f64) -> usize) -> f64 {
        let (lower, upper) = self.domain();
        if !(lower <= x && x <= upper) {
            match self.beyond {
                _ if x.is_nan() => return x,
                Beyond::Zero => return 0.0,
                Beyond::Clamped => x = if x < lower { lower } else { upper },
                Beyond::Extended => {}
            }
        }
        let first = locate(x);
        with_order!(self.order(), [4], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let (window, coefficients) = (basis::window(self.knots, first, order), &self.coefficients[first..][..order]);
            if local::is_proper(window) { local::derivative(window, coefficients, self.derivative, x, 1.0) } else { f64::NAN }
        })
    }

    /// `x` and `out` are equally long. Returns whether every result is finite.
    pub(crate) fn evaluate(&self, x: &[f64], out: &mut [f64]) -> bool {
        let (order, mut first, mut done, mut all_finite) = (self.order(), 0, 0, true);
        let holds =
            |first: usize, x: f64| self.knots[first + order - 1].get() <= x && x < self.knots[first + order].get();
        // Searches do not wait for one another unless the points show some order.
        let mut is_orderly = true;
        while let Some(&point) = x.get(done) {
            let (last, before) = (self.coefficients.len() - order, first);
            let near = || [first, last.min(first + 1)].into_iter().find(|&it| holds(it, point));
            first = is_orderly.then(near).flatten().unwrap_or_else(|| first_active(self.knots, order, point));
            is_orderly = x.get(done + 1..done + SHORTEST_RUN).is_some_and(|next| next.is_sorted() & (point <= next[0]))
                && first.abs_diff(before) <= 1;
            // The polynomial would round the value at the very start, which callers expect to be exact.
            let starts_run =
                x.get(done + SHORTEST_RUN - 1).is_some_and(|&later| holds(first, later) & holds(first, point))
                    && order <= HIGHEST_LOW_ORDER
                    && point > self.domain().0;
            let (len, is_finite) = if starts_run { self.run(first, &x[done..], &mut out[done..]) } else { (0, true) };
            if len == 0 {
                out[done] = self.at_with(point, |_| first);
            }
            all_finite &= is_finite & out[done].is_finite();
            done += len.max(1);
        }
        all_finite
    }

    /// Evaluates points for as long as they stay in a piece. Returns their number, and whether all results are finite.
    #[inline(never)]
    fn run(&self, first: usize, x: &[f64], out: &mut [f64]) -> (usize, bool) {
        let (order, derivative) = (self.order(), self.derivative);
        let window = basis::window(self.knots, first, order);
        if !local::is_proper(window) {
            return (0, true);
        }
        let (bounds, mut coefficients) = ((window[order - 1].get(), window[order].get()), [0.0; HIGHEST_LOW_ORDER]);
        coefficients.iter_mut().zip(&self.coefficients[first..][..order]).for_each(|(own, given)| *own = given.get());
        local::differentiate(window, &mut coefficients[..order], derivative);
        let (window, (origin, unit)) =
            (&window[derivative..2 * order - derivative], Polynomial::frame(bounds.0, bounds.1));
        with_low_order!(order - derivative, [1, 2, 3, 4, 5], ORDER => {
            let mut terms = [0.0; ORDER];
            local::taylor(&window[..2 * ORDER], &coefficients[..ORDER], origin, unit, &mut terms);
            dispatch(Run { bounds, origin, scale: 1.0 / unit, terms, x, out })
        })
    }
}

struct Run<'a, const ORDER: usize> {
    bounds: (f64, f64),
    origin: f64,
    scale: f64,
    terms: [f64; ORDER],
    x: &'a [f64],
    out: &'a mut [f64],
}

impl<const ORDER: usize> Run<'_, ORDER> {
    #[inline(always)]
    fn value<N: Number>(&self, x: N) -> N {
        let (local, mut sum) = (x.shifted(-self.origin).scaled(self.scale), x.constant(self.terms[ORDER - 1]));
        for power in (0..ORDER - 1).rev() {
            sum = sum.times_plus(local, x.constant(self.terms[power]));
        }
        sum
    }
}

impl<const ORDER: usize> Kernel for Run<'_, ORDER> {
    type Output = (usize, bool);

    #[inline(always)]
    fn run<L: Lanes>(mut self, zero: L) -> (usize, bool) {
        let ((lower, upper), out, mut done) = (self.bounds, std::mem::take(&mut self.out), 0);
        for (x, out) in self.x.chunks_exact(L::LEN).zip(out.chunks_exact_mut(L::LEN)) {
            let x = zero.load(x);
            if !x.within(zero.constant(lower), zero.constant(upper)) {
                break;
            }
            self.value(x).store(out);
            done += L::LEN;
        }
        while let Some(&x) = self.x.get(done).filter(|&&x| lower <= x && x < upper) {
            out[done] = self.value(x);
            done += 1;
        }
        // The local variable is at most 1 in size, so moderate terms need no look at the results.
        let is_moderate = self.terms.iter().all(|term| term.abs() < f64::MAX / (2 * ORDER) as f64);
        (done, is_moderate || out[..done].iter().all(|value| value.is_finite()))
    }
}
