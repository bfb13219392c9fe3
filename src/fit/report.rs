//! How a fit came out, in the caller's units.

use super::observations::Observations;
use super::points::Scaling;
use super::pooling::Tally;
use super::units::Units;
use crate::spline::uncertainty::{Source, Uncertainty};
use crate::spline::{Description, Outside, Parts, Report};

/// The rounding error of a count of degrees of freedom.
const FREEDOM_ROUNDING: f64 = 1e-6;

/// A fit's figures. All but the penalty are in scaled units.
#[derive(Clone, Copy)]
pub(crate) struct Figures {
    pub units: Units,
    pub tally: Tally,
    pub residual: f64,
    pub degrees_of_freedom: f64,
    /// The estimate for the noise, if anything is left to make one from.
    pub variance: Option<f64>,
    pub penalty: f64,
    pub correlation: f64,
}

/// The variance of the noise, from a residual with `spare` degrees of freedom. That takes at least one.
pub(crate) fn variance_from(residual: f64, spare: f64) -> Option<f64> {
    (spare >= 1.0 - FREEDOM_ROUNDING).then(|| residual / spare)
}

impl Figures {
    /// Without a penalty, and with the noise from the residual.
    pub(crate) fn new(units: Units, tally: Tally, residual: f64, degrees_of_freedom: f64) -> Self {
        let variance = variance_from(residual, tally.independent as f64 - degrees_of_freedom);
        Self { units, tally, residual, degrees_of_freedom, variance, penalty: 0.0, correlation: 0.0 }
    }

    /// For a fit that was given so many points, and left these out.
    pub(crate) fn describe<'a>(
        self,
        (given, outliers): (usize, &'a [usize]),
        source: Option<Source<'a>>,
        outside: Outside,
    ) -> Description<'a> {
        let Self { units, tally, residual, degrees_of_freedom, variance, penalty, correlation } = self;
        let deviation = |variance: f64| (variance.sqrt() / units.scaling.factor / units.sigma()).min(f64::MAX);
        let report = Report {
            residual: units.residual(residual),
            penalty: penalty.min(f64::MAX),
            degrees_of_freedom,
            noise: variance.map_or(0.0, |variance| deviation(variance / tally.copies())),
            correlation,
            points: tally.points,
            outliers: outliers.len(),
        };
        let (deviation, is_given) = (units.sigma_unit.or(variance.map(deviation)), units.sigma_unit.is_some());
        let uncertainty = source.map(|source| Uncertainty { deviation, is_given, source, reference: &[] });
        Description { outside, report: Some(report), given, outliers, uncertainty }
    }
}

/// Describes a spline through so many distinct points, which have no sigma.
pub(crate) fn exact_fit(points: usize, outside: Outside) -> Description<'static> {
    let (units, tally) = (Units { scaling: Scaling::NONE, sigma_unit: None }, Tally { points, ..Tally::default() });
    Figures::new(units, tally, 0.0, points as f64).describe((points, &[]), None, outside)
}

impl Observations {
    /// Describes a spline whose coefficients are already in the caller's units.
    pub(crate) fn parts<'a>(
        &'a self,
        (knots, coefficients): (&'a [f64], &'a [f64]),
        figures: Figures,
        source: Option<Source<'a>>,
        outside: Outside,
    ) -> Parts<'a> {
        Parts { knots, coefficients, description: figures.describe((self.given, &self.outliers), source, outside) }
    }
}
