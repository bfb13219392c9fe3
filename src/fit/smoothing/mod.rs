//! The cubic smoothing spline (Reinsch 1967): it minimises the residual plus a penalty times the
//! integral of the squared second derivative.

pub(crate) mod columns;
mod monotone;
pub(crate) mod reinsch;
mod robust;
mod score;
mod search;
mod select;
mod smoother;

use crate::error::Cause;
use smoother::Smoother;

/// Interpolates to rounding error, and unlike 0 leaves derivatives with respect to its logarithm.
const LEAST_PENALTY: f64 = 1e-200;

/// For when the filter and its adjoint disagree about the residual.
const TOO_STIFF: Cause = Cause::Numerical(
    "the gaps or weights differ too widely for so little smoothing: rounding errors would swamp the curve",
);

/// Distinct sites as the Kalman filter sees them, with x in units of its range.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    /// From each site to the next. A periodic chain has one more, back to the first.
    pub gaps: &'a [f64],
    pub variances: &'a [f64],
}

impl Chain<'_> {
    fn is_periodic(self) -> bool {
        self.gaps.len() == self.variances.len()
    }

    /// The dimension of the curves without roughness: lines, or constants if periodic.
    fn unpenalised(self) -> usize {
        if self.is_periodic() { 1 } else { 2 }
    }

    fn total_weight(self) -> f64 {
        self.variances.iter().map(|variance| 1.0 / variance).sum()
    }

    /// Leaves no roughness that double precision could show.
    fn straightening_penalty(self) -> f64 {
        1e20 * self.total_weight()
    }
}
