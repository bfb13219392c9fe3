//! A basis of the natural splines of degree `d = 2m - 1`, with one function for each site (Woltring 1986).
//!
//! These are the B-splines on the sites and `m` more knots at either infinity. So the first `m` and
//! the last `m` become polynomials of degree below `m` beyond the sites, and the rest are the ordinary
//! ones. Coefficient `j` is the polar form of the spline at the `d` knots centred on site `j`, where a
//! knot at infinity stands for the direction -1 or +1.

mod coefficients;
mod collocation;
mod polar;
mod scale;

use crate::error::{Error, Result, finite};
use crate::memory::Stored;
use crate::order::{ANY_ORDER, known, with_order};
use crate::spline::borrowed::Buffer;
use crate::spline::knots::check_knots;
use crate::spline::local;

/// A spline in the caller's own arrays, of which only the part near a point is read and checked.
#[derive(Clone, Copy)]
pub(crate) struct NaturalSpline<'a, S> {
    /// At least `2m`, and as many as there are coefficients.
    pub sites: &'a [S],
    pub coefficients: &'a [S],
    /// `m`.
    pub states: usize,
}

impl<S: Stored> NaturalSpline<'_, S> {
    /// The number of sites at or below `x`. Quickest if that is `hint`, or one more.
    #[inline(always)]
    pub(crate) fn sites_up_to(self, x: f64, hint: usize) -> usize {
        let is_passed = |site: &S| site.get() <= x;
        match self.sites.get(hint.wrapping_sub(1)..) {
            Some([left, right, ..]) if is_passed(left) && !is_passed(right) => hint,
            Some([_, left, right, ..]) if is_passed(left) && !is_passed(right) => hint + 1,
            _ => self.sites.partition_point(is_passed),
        }
    }

    /// A derivative, below the order, of the piece that follows `passed` sites.
    #[inline(always)]
    pub(crate) fn derivative(self, passed: usize, wanted: usize, x: f64) -> Result<f64> {
        let value = with_order!(2 * self.states, [4, 6, 8], CAPACITY => {
            let order = known::<CAPACITY>(2 * self.states);
            match self.sites.get(passed.wrapping_sub(order)..passed + order) {
                Some(window) if local::is_proper(window) => {
                    local::derivative(window, &self.coefficients[passed - order / 2..][..order], wanted, x, 1.0)
                }
                Some(_) => f64::NAN,
                None if CAPACITY < ANY_ORDER => {
                    self.near_end(passed, wanted, x, [&mut [0.0; CAPACITY], &mut [0.0; CAPACITY], &mut [0.0; CAPACITY]])
                }
                None => {
                    let mut buffers = [Buffer::new(order)?, Buffer::new(order)?, Buffer::new(order)?];
                    self.near_end(passed, wanted, x, buffers.each_mut().map(Buffer::values))
                }
            }
        });
        if value.is_finite() { Ok(value) } else { Err(self.fault(passed)) }
    }

    /// De Boor's algorithm where some knots are at infinity, or NaN if the sites are out of order.
    /// A level replaces `c[i]` by `a c[i] + b c[i+1]`, divided by `right - left` if that is finite:
    ///
    /// ```text
    ///                       (a, b) to blend          (a, b) / degree to differentiate
    /// both knots finite     (right - x, x - left)    (-1, 1)
    /// left at infinity      (right - x, 1)           (-1, 0)
    /// right at infinity     (1, x - left)            ( 0, 1)
    /// ```
    #[inline(always)]
    fn near_end(self, passed: usize, wanted: usize, x: f64, [work, behind, ahead]: [&mut [f64]; 3]) -> f64 {
        let (degree, site) = (work.len() - 1, |index: usize| self.sites.get(index).map(|site| site.get()));
        if !self.sites[self.reach(passed, degree)].is_sorted_by(|a, b| a.get() < b.get()) {
            return f64::NAN;
        }
        for index in 0..degree + 1 {
            work[index] =
                self.coefficients.get((passed + index).wrapping_sub(degree / 2 + 1)).map_or(0.0, |it| it.get());
        }
        for index in 0..degree {
            behind[index] = site((passed + index).wrapping_sub(degree)).map_or(1.0, |left| x - left);
            ahead[index] = site(passed + index).map_or(1.0, |right| right - x);
        }
        for level in 0..degree {
            let factor = (degree - level) as f64;
            for index in 0..degree - level {
                let (has_left, has_right) = (passed + index + level >= degree, passed + index < self.sites.len());
                let (mut a, mut b) = (ahead[index], behind[index + level]);
                let per_span = if has_left && has_right { 1.0 / (a + b) } else { 1.0 };
                if level < wanted {
                    (a, b) = (if has_right { -factor } else { 0.0 }, if has_left { factor } else { 0.0 });
                }
                work[index] = a * per_span * work[index] + b * per_span * work[index + 1];
            }
        }
        work[0]
    }

    /// The indices of up to `count` sites on either side of a piece.
    #[inline(always)]
    fn reach(self, passed: usize, count: usize) -> std::ops::Range<usize> {
        passed.saturating_sub(count)..self.sites.len().min(passed + count)
    }

    /// Why a piece gave no finite result.
    #[cold]
    #[inline(never)]
    fn fault(self, passed: usize) -> Error {
        let diagnose = || {
            let (near, site) = (self.reach(passed, 2 * self.states), |index: usize| self.sites[index].get());
            check_knots(self.sites, near.clone())?;
            if let Some(tied) = near.skip(1).find(|&index| site(index) == site(index - 1)) {
                return Err(Error::value(("knots", tied), site(tied), "equals the knot before it"));
            }
            let check = |index: usize| finite(("coefficients", index), self.coefficients[index].get()).map(drop);
            self.reach(passed, self.states).try_for_each(check)
        };
        diagnose().err().unwrap_or_else(Error::overflow)
    }
}
