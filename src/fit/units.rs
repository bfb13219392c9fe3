//! Converts between a fit's scaled units and the caller's.

use super::points::Scaling;
use super::pooling::Tally;
use crate::error::{Cause, Result};

/// The relative rounding error of a residual.
const RESIDUAL_ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub scaling: Scaling,
    /// The sigma that a variance of 1 stands for, if any were given.
    pub sigma_unit: Option<f64>,
}

impl Units {
    /// Inlined, this lets the compiler take the logarithm of a missing sigma on speculation, which Valgrind reports.
    #[inline(never)]
    pub(crate) fn sigma(self) -> f64 {
        self.sigma_unit.unwrap_or(1.0)
    }

    pub(crate) fn scaled_residual(self, residual: f64) -> f64 {
        (residual.sqrt() * self.scaling.factor * self.sigma()).powi(2)
    }

    pub(crate) fn residual(self, scaled: f64) -> f64 {
        (scaled.sqrt() / self.scaling.factor / self.sigma()).powi(2).min(f64::MAX)
    }

    /// The scaled variance of the noise that sigma states.
    pub(crate) fn given_variance(self) -> Option<f64> {
        self.sigma_unit.map(|_| self.scaled_residual(1.0).min(f64::MAX))
    }

    /// The same, for choosing a penalty.
    pub(crate) fn known_variance(self, tally: Tally) -> f64 {
        (self.scaled_residual(1.0) * tally.copies()).min(f64::MAX)
    }

    /// Takes a target for the residual to scaled units, less the scatter among tied points.
    pub(crate) fn target_above(self, target: f64, floor: f64, reason: &'static str) -> Result<f64> {
        let scaled = self.scaled_residual(target);
        if scaled < floor * (1.0 - RESIDUAL_ROUNDING) {
            return Err(Cause::BelowFloor { target, floor: self.residual(floor), reason }.into());
        }
        Ok((scaled - floor).max(0.0))
    }
}
