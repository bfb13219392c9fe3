//! Converts between a fit's scaled units and the caller's.

use super::points::Scaling;
use super::pooling::Tally;
use crate::error::{Cause, Result};
use crate::spline::uncertainty::{Source, Uncertainty};
use crate::spline::{Outside, Parts, Report};

/// The relative rounding error of a residual, and of a count of degrees of freedom.
const RESIDUAL_ROUNDING: f64 = 1e-12;
const FREEDOM_ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub scaling: Scaling,
    /// The sigma that a variance of 1 stands for, if any were given.
    pub sigma_unit: Option<f64>,
}

/// A fit's figures. All but the penalty are in scaled units.
#[derive(Clone, Copy)]
pub(crate) struct Figures {
    pub residual: f64,
    pub penalty: f64,
    pub degrees_of_freedom: f64,
    /// The estimate for the noise, if anything is left to make one from.
    pub variance: Option<f64>,
    /// The mean number of times that a row occurs, by which that variance is inflated.
    pub copies: f64,
    pub correlation: f64,
    pub points: usize,
    pub outliers: usize,
}

/// The variance of the noise, from a residual with `spare` degrees of freedom. That takes at least one.
pub(crate) fn variance_from(residual: f64, spare: f64) -> Option<f64> {
    (spare >= 1.0 - FREEDOM_ROUNDING).then(|| residual / spare)
}

impl Units {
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

    /// The same, for choosing a penalty: copies add to a point's weight, but not to its precision.
    pub(crate) fn known_variance(self, tally: Tally) -> f64 {
        (self.scaled_residual(1.0) * (tally.points as f64 / tally.independent as f64)).min(f64::MAX)
    }

    /// Takes a target for the residual to scaled units, less the scatter among tied points.
    pub(crate) fn target_above(self, target: f64, floor: f64, reason: &'static str) -> Result<f64> {
        let scaled = self.scaled_residual(target);
        if scaled < floor * (1.0 - RESIDUAL_ROUNDING) {
            return Err(Cause::BelowFloor { target, floor: self.residual(floor), reason }.into());
        }
        Ok((scaled - floor).max(0.0))
    }

    /// Describes a spline whose coefficients are already in the caller's units.
    pub(crate) fn parts<'a>(
        self,
        (knots, coefficients): (&'a [f64], &'a [f64]),
        figures: Figures,
        source: Source<'a>,
        outside: Outside,
    ) -> Parts<'a> {
        let Figures { residual, penalty, degrees_of_freedom, variance, copies, correlation, points, outliers } =
            figures;
        let deviation = |variance: f64| (variance.sqrt() / self.scaling.factor / self.sigma()).min(f64::MAX);
        let report = Report {
            residual: self.residual(residual),
            penalty: penalty.min(f64::MAX),
            degrees_of_freedom,
            noise: variance.map_or(0.0, |variance| deviation(variance / copies)),
            correlation,
            points,
            outliers,
        };
        let deviation = self.sigma_unit.or(variance.map(deviation));
        let uncertainty = deviation.map(|deviation| Uncertainty {
            deviation,
            is_given: self.sigma_unit.is_some(),
            source,
            reference: &[],
        });
        Parts { knots, coefficients, outside, report: Some(report), uncertainty }
    }
}
