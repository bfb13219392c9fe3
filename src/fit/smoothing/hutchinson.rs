//! Hutchinson's problem: a cubic smoothing spline in powers, with its statistics and standard errors.

use super::bundle::{Bundle, Member, Rating, Scope};
use super::cubic::leverages;
use super::walk::{Destination, Objective, Walk};
use super::{LEAST_PENALTY, Powers, Series, TOO_STIFF};
use crate::error::{Cause, Result, representable};
use crate::memory;
use crate::simd::Extent;

/// The smoothing, in units of the walk's start, that is lost beside 1.
const NEGLIGIBLE: f64 = 0.5 * f64::EPSILON;

/// The squares of wider ratios would be lowered, and with them the mean that sets the start.
const WIDEST_RATIO: f64 = 1e50;

/// The two passes' root residuals may differ by this share of the root weight.
const ROUNDING: f64 = 1e-6;

/// x increases strictly, and has three points or more. The deviations are positive, and all is finite.
pub(crate) struct CubicSmoothing<'a> {
    pub x: &'a [f64],
    pub y: Member<'a>,
    pub deviations: &'a [f64],
    pub deviations_extent: Extent,
    /// Of a point whose deviation is 1, if it is known. 0 interpolates.
    pub variance: Option<f64>,
    pub wants_errors: bool,
}

/// In the caller's units. The statistics are for deviations whose mean square is 1, unless they say otherwise.
pub(crate) struct CubicFit {
    /// The coefficients of 1, h, h^2 and h^3 at each point, with h measured from it.
    pub pieces: Vec<[f64; 4]>,
    /// Empty unless they were wanted.
    pub standard_errors: Vec<f64>,
    /// From 0 for the interpolant to 1 for the line.
    pub smoothness: f64,
    pub spare: f64,
    pub cross_validation: f64,
    pub mean_residual: f64,
    pub risk: f64,
    /// The estimate for a point whose deviation, as given, is 1.
    pub variance: f64,
    pub mean_square_deviation: f64,
}

impl CubicSmoothing<'_> {
    pub(crate) fn solve(&self) -> Result<CubicFit> {
        let (Extent { min: least, max: most }, count) = (self.deviations_extent, self.x.len() as f64);
        if most / least > WIDEST_RATIO {
            return Err(Cause::Numerical("the largest deviation is over 1e50 times the smallest").into());
        }
        let variances = memory::collect(self.deviations.iter().map(|deviation| (deviation / least).powi(2)))?;
        let mean_variance = variances.iter().sum::<f64>() / count;
        let bundle = Bundle::new(2, self.x, variances, &[self.y])?;
        // Half the cube of the mean gap.
        let start = 0.5 / ((count - 1.0).powi(3) * mean_variance);
        let destination = self.choose(&bundle, start, bundle.unit / least)?;
        let rated = |penalty: f64| bundle.rating(penalty, Scope::Everything);
        let straight = bundle.series().straightening_penalty();
        let (penalty, smoothness, rating) = match destination {
            Destination::Interpolant => (LEAST_PENALTY, 0.0, Rating { residual: 0.0, spare: 0.0, bent: count - 2.0 }),
            Destination::Minimum(penalty, rating) => (penalty, penalty / (start + penalty), rating),
            Destination::Polynomial(..) => {
                (straight, 1.0, Rating { spare: count - 2.0, bent: 0.0, ..rated(straight)? })
            }
        };
        bundle.admit(penalty)?;
        let curve = Series { values: &bundle.values, ..bundle.series() }.cubic(penalty)?;
        if (curve.residual.sqrt() - rating.residual.sqrt()).abs() > ROUNDING * bundle.tally.weight.sqrt() {
            return Err(TOO_STIFF.into());
        }

        let (unit, spare) = (bundle.unit * mean_variance.sqrt(), rating.spare);
        let (root, root_mean_square) = (rating.residual.sqrt() * unit, least * mean_variance.sqrt());
        let (noise, ratio) =
            if spare > 0.0 { (root / spare.sqrt(), root / spare) } else { (0.0, bundle.limiting_ratio()? * unit) };
        let cross_validation = count * ratio * ratio;
        let (mean_residual, variance) = (root * (root / count), (noise / root_mean_square).powi(2));
        let risk = match self.variance {
            Some(known) => mean_residual + (known.sqrt() * root_mean_square).powi(2) * (1.0 - 2.0 * spare / count),
            None => noise * noise * (2.0 + rating.bent) / count,
        };
        let mean_square_deviation = root_mean_square * root_mean_square;
        representable(&[cross_validation, risk, variance, mean_square_deviation])?;

        let deviation = self.variance.map_or(noise / root_mean_square, f64::sqrt);
        let mut pieces = curve.derivatives;
        Powers { scaling: bundle.scalings[0], per_x: 1.0 / bundle.range, is_straight: penalty == straight }
            .apply(&mut pieces);
        representable(pieces.as_flattened())?;
        Ok(CubicFit {
            pieces,
            standard_errors: self.standard_errors(&bundle, penalty, deviation)?,
            smoothness,
            spare,
            cross_validation,
            mean_residual,
            risk: risk.max(0.0),
            variance,
            mean_square_deviation,
        })
    }

    /// `root_unit` takes the bundle's root residual to that with the deviations as given.
    fn choose(&self, bundle: &Bundle, start: f64, root_unit: f64) -> Result<Destination> {
        let objective = match self.variance {
            Some(0.0) => return Ok(Destination::Interpolant),
            Some(variance) => Objective::risk(variance.sqrt() / root_unit, true),
            None => Objective::CrossValidation,
        };
        Walk::new(bundle, objective, start).run(NEGLIGIBLE * start)
    }

    /// Each is its point's own standard deviation, times the root of its leverage.
    fn standard_errors(&self, bundle: &Bundle, penalty: f64, deviation: f64) -> Result<Vec<f64>> {
        let mut errors = if self.wants_errors { leverages(bundle.chain(), penalty)? } else { Vec::new() };
        errors.iter_mut().zip(self.deviations).for_each(|(error, own)| *error = own * deviation * error.sqrt());
        representable(&errors)?;
        Ok(errors)
    }
}
