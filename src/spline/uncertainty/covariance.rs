//! The errors of a spline whose coefficients come from a banded least-squares problem.

use super::query::{Cuts, Query, Variance};
use crate::error::Result;
use crate::linalg::{Band, Factor};
use crate::memory;
use crate::order::ANY_ORDER;
use crate::spline::{basis, knots, local};

#[derive(Clone, Copy)]
pub(crate) struct Covariance<'a> {
    /// The band of the coefficients' covariance, as wide as the order.
    pub band: &'a [f64],
    /// The rows of the factor of the unknowns' precision, and their width.
    pub factor: &'a [f64],
    pub width: usize,
    /// A coefficient, an unknown, and the factor by which the first follows the second. Empty if the
    /// coefficients are the unknowns.
    pub expansion: &'a [[f64; 3]],
}

/// The first B-spline that takes part in a query, the factors on all that do, and their unit of x.
fn weights(knots: &[f64], order: usize, query: Query, unit: Option<f64>) -> (usize, [f64; ANY_ORDER], f64) {
    let first = knots::first_active(knots, order, query.x);
    let window = basis::window(knots, first, order);
    let (mut weights, unit) = ([0.0; ANY_ORDER], unit.unwrap_or(window[order] - window[order - 1]));
    for (derivative, factor) in query.terms(query.highest, unit) {
        let values = basis::derivatives(window, query.x, derivative, unit);
        weights.iter_mut().zip(values).for_each(|(weight, value)| *weight += factor * value);
    }
    (first, weights, unit)
}

impl Covariance<'_> {
    pub(super) fn variance(&self, knots: &[f64], order: usize, query: Query) -> Variance {
        let (first, weights, unit) = weights(knots, order, query, None);
        Variance { value: Band::quadratic_form(self.band, order, first, &weights[..order]), unit }
    }

    pub(super) fn integral_variance(&self, knots: &[f64], order: usize, cuts: Cuts) -> Result<Variance> {
        let unit = knots[knots.len() - 1] - knots[0];
        let tails =
            |support: &[f64]| cuts.iter().map(|(cut, factor)| -factor * local::upper_tail(support, cut.x)).sum::<f64>();
        // Each cut's integral is the B-spline's upper tail from the start, less that from the cut.
        let starts: f64 = cuts.iter().map(|cut| cut.1).sum();
        let area = |support: &[f64]| {
            (tails(support) + starts * local::upper_tail(support, knots[order - 1])) / order as f64 / unit
        };
        let mut areas = memory::collect(knots.windows(order + 1).map(area))?;
        for (cut, factor) in cuts {
            let (first, beyond, _) = weights(knots, order, cut, Some(unit));
            areas[first..].iter_mut().zip(beyond).for_each(|(area, beyond)| *area += factor * beyond);
        }
        if !self.expansion.is_empty() {
            let mut unknowns = memory::zeros(self.factor.len() / self.width)?;
            for &[coefficient, unknown, factor] in self.expansion {
                unknowns[unknown as usize] += factor * areas[coefficient as usize];
            }
            areas = unknowns;
        }
        Ok(Variance { value: Factor::forward_in(self.factor, self.width, &mut areas), unit })
    }
}
