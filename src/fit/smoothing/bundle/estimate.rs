//! Bounds on the residual and the spare degrees of freedom, from a pass that carries no rates and so
//! costs a fraction of a rating.
//!
//! Each eigenvector of the roughness, with `u` its eigenvalue times the penalty, `a = u / (1 + u)` and `z`
//! the data's component, adds `z^2 a` to the objective `S`, and `ln(1 + u)` to the sum `D` of `ln F`. With `-`
//! and `+` for half a doubling of the penalty either way:
//!
//! ```text
//! residual = sum of z^2 a^2  ~  2 S- - S+          spare = sum of a  ~  (D+ - D-) / ln 2
//! ```
//!
//! Every term is positive, and so is its rise over a doubling. So the extreme ratios of a true term to its
//! estimate bound those of the sums, whatever the data.

use super::Bundle;
use super::pass::{Ledger, is_unchanged};
use crate::error::Result;
use crate::fit::smoothing::log_product::LogProduct;
use crate::linalg::filter::with_states;
use crate::simd::{Kernel, Lanes, dispatch_eight};
use std::f64::consts::LN_2;

/// The penalties that one pass takes.
pub(crate) const GLIMPSES: usize = 8;

/// Those extreme ratios.
const RESIDUAL: [f64; 2] = [0.999, 1.031];
const RESIDUAL_RISE: [f64; 2] = [0.942, 1.04];
const SPARE: [f64; 2] = [0.98, 1.003];
const SPARE_RISE: [f64; 2] = [0.98, 1.011];

/// `S` and `D` for one penalty.
#[derive(Clone, Copy)]
pub(crate) struct Glimpse {
    pub objective: f64,
    log_determinant: f64,
}

/// For one penalty, with the rises up to twice that penalty. Each is a lower and an upper bound.
pub(crate) struct Bounds {
    pub residual: [f64; 2],
    pub residual_rise: [f64; 2],
    pub spare: [f64; 2],
    pub spare_rise: [f64; 2],
}

/// The residual and the spare degrees of freedom midway between two glimpses that are a doubling apart.
pub(crate) fn estimate(below: Glimpse, above: Glimpse) -> (f64, f64) {
    (2.0 * below.objective - above.objective, (above.log_determinant - below.log_determinant) / LN_2)
}

impl Bounds {
    /// The first glimpse is half a doubling below the penalty. The errors are those of the two estimates.
    pub(crate) fn new([first, second, third]: [Glimpse; 3], residual_error: f64, spare_error: f64) -> Self {
        let ((residual, spare), (next_residual, next_spare)) = (estimate(first, second), estimate(second, third));
        let bounds = |estimate: f64, error: f64, [low, high]: [f64; 2]| {
            [(low * (estimate - error)).max(0.0), high * (estimate + error)]
        };
        Self {
            residual: bounds(residual, residual_error, RESIDUAL),
            residual_rise: bounds(next_residual - residual, 2.0 * residual_error, RESIDUAL_RISE),
            spare: bounds(spare, spare_error, SPARE),
            spare_rise: bounds(next_spare - spare, 2.0 * spare_error, SPARE_RISE),
        }
    }
}

impl Bundle<'_> {
    pub(crate) fn glimpses(&self, penalties: [f64; GLIMPSES]) -> Result<[Glimpse; GLIMPSES]> {
        with_states!(self.states, M => dispatch_eight(Glance::<M> { bundle: self, penalties }))
    }
}

struct Precisions<L> {
    product: LogProduct<L>,
    /// The logarithm of the product of those that come after the filter has settled.
    rest: [f64; GLIMPSES],
}

impl<L: Lanes> Ledger<L> for Precisions<L> {
    #[inline(always)]
    fn include(&mut self, precision: L) {
        self.product.include(precision);
    }

    #[inline(always)]
    fn include_rest(&mut self, precision: L, sites: f64) {
        self.rest = precision.to_array().map(|precision| sites * precision.ln());
    }

    #[inline(always)]
    fn has_settled(precision: L, earlier: L) -> bool {
        is_unchanged(precision, earlier)
    }
}

struct Glance<'a, const M: usize> {
    bundle: &'a Bundle<'a>,
    penalties: [f64; GLIMPSES],
}

impl<const M: usize> Kernel for Glance<'_, M> {
    type Output = Result<[Glimpse; GLIMPSES]>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (penalties, vague) = (zero.load(&self.penalties), self.bundle.vague_weight(&self.penalties));
        let mut precisions = Precisions { product: LogProduct::new(zero), rest: [0.0; GLIMPSES] };
        let misfit = self.bundle.misfit::<_, M>((penalties, vague), &self.bundle.shares, &mut precisions)?;
        let objectives: [f64; GLIMPSES] = (penalties * misfit).to_array();
        let logarithms: [f64; GLIMPSES] = precisions.product.logarithms();
        Ok(std::array::from_fn(|lane| Glimpse {
            objective: objectives[lane],
            log_determinant: (M - 1) as f64 * vague.ln() - logarithms[lane] - precisions.rest[lane],
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_hold_for_any_one_eigenvalue() {
        let share = |u: f64| u / (1.0 + u);
        for u in (-2000..2000).map(|step| (0.01 * f64::from(step)).exp2()) {
            let glimpse = |doublings: f64| {
                let u = u * doublings.exp2();
                Glimpse { objective: share(u), log_determinant: u.ln_1p() }
            };
            let bounds = Bounds::new([-0.5, 0.5, 1.5].map(glimpse), 0.0, 0.0);
            for ([low, high], truth) in [
                (bounds.residual, share(u).powi(2)),
                (bounds.residual_rise, share(2.0 * u).powi(2) - share(u).powi(2)),
                (bounds.spare, share(u)),
                (bounds.spare_rise, share(2.0 * u) - share(u)),
            ] {
                assert!(low <= truth && truth <= high, "at {u}: {low} {truth} {high}");
            }
        }
    }
}
