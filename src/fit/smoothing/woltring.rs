//! Woltring's problem: natural smoothing splines for several columns, with one penalty among them.

use super::LEAST_PENALTY;
use super::bundle::{Bundle, Rating, Scope};
use super::walk::{Destination, Objective, STRAIGHT, Walk};
use crate::error::{Error, Result, representable};
use crate::memory;

pub(crate) use super::bundle::Member;

/// Below this share of the balancing penalty, the fit is the interpolant.
const NEGLIGIBLE: f64 = 1e-15;

/// A fit with more degrees of freedom to spare is no interpolant, which saves finding that penalty.
const PLAINLY_SMOOTHS: f64 = 1e-3;

/// With a smaller mean square, the misses of scaled values have lost more than five digits.
const MEASURABLE: f64 = 1e-10;

/// On the logarithm of the ratio of the spare degrees of freedom to the others.
const FREEDOM_TOLERANCE: f64 = 1e-10;

/// How the penalty is set. An amount of 0 interpolates.
#[derive(Clone, Copy)]
pub(crate) enum Mode {
    Penalty(f64),
    CrossValidation,
    /// That of a point of weight 1.
    Variance(f64),
    /// The residual's degrees of freedom.
    Spare(f64),
}

/// x increases strictly, and has at least `2 * states` points. The weights are positive, and all is finite.
pub(crate) struct SharedSmoothing<'a> {
    pub states: usize,
    pub x: &'a [f64],
    pub weights: &'a [f64],
    pub heaviest: f64,
    pub columns: &'a [Member<'a>],
    pub mode: Mode,
    /// The penalty that a search starts from, if not the usual one.
    pub start: Option<f64>,
}

/// In the caller's units. A mean is over the points and the columns.
pub(crate) struct SharedFit {
    /// All the columns' first ones, then their second ones, and so on.
    pub coefficients: Vec<f64>,
    pub penalty: f64,
    pub spare: f64,
    pub mean_residual: f64,
    pub cross_validation: f64,
    /// The estimates of the noise's variance, and of the fit's mean squared error.
    pub variance: f64,
    pub risk: f64,
}

/// A bundle, with what takes its results to the caller's units.
struct Scaled<'a> {
    bundle: Bundle<'a>,
    /// The logarithm of the chain's penalty over the caller's.
    log_penalty_unit: f64,
    /// The root of the caller's residual for one column, over the bundle's.
    root_unit: f64,
}

impl SharedSmoothing<'_> {
    pub(crate) fn solve(&self) -> Result<SharedFit> {
        let heaviest = self.heaviest;
        let variances = memory::collect(self.weights.iter().map(|weight| heaviest / weight))?;
        let bundle = Bundle::new(self.states, self.x, variances, self.columns)?;
        let log_penalty_unit = -heaviest.ln() - (2 * self.states - 1) as f64 * bundle.range.ln();
        let root_unit = bundle.unit * (heaviest / self.columns.len() as f64).sqrt();
        let scaled = Scaled { bundle, log_penalty_unit, root_unit };

        let mut fit = match scaled.choose(self.mode, self.start)? {
            Some((penalty, rating)) => scaled.smooth(penalty, rating)?,
            None => scaled.interpolate()?,
        };
        match self.mode {
            Mode::Penalty(given) if fit.spare > 0.0 && given.is_finite() => fit.penalty = given,
            // Passing it back must give the same fit.
            _ if fit.spare > 0.0 && !fit.penalty.is_normal() => return Err(Error::overflow()),
            Mode::Variance(variance) => {
                fit.risk = fit.mean_residual - variance * (2.0 * fit.spare / self.x.len() as f64 - 1.0);
            }
            _ => (),
        }
        representable(&[fit.cross_validation, fit.risk])?;
        Ok(fit)
    }
}

impl Scaled<'_> {
    fn chains_penalty(&self, callers: f64) -> f64 {
        (callers.ln() + self.log_penalty_unit).exp().min(self.bundle.series().straightening_penalty())
    }

    /// A penalty, with its degrees of freedom. None for the interpolant.
    fn choose(&self, mode: Mode, start: Option<f64>) -> Result<Option<(f64, Rating)>> {
        let objective = match mode {
            Mode::Penalty(0.0) | Mode::Variance(0.0) | Mode::Spare(0.0) => return Ok(None),
            Mode::Penalty(penalty) => return self.unless_negligible(self.chains_penalty(penalty)),
            _ if start.is_some_and(|start| start <= 0.0) => return Ok(None),
            Mode::Spare(spare) => return self.unless_negligible(self.penalty_for_spare(spare)?),
            Mode::CrossValidation => Objective::CrossValidation,
            Mode::Variance(variance) => Objective::risk(variance.sqrt() / self.root_unit, false),
        };
        let balancing = self.bundle.balancing_penalty()?;
        let walk = Walk::new(&self.bundle, objective, start.map_or(balancing, |start| self.chains_penalty(start)));
        Ok(match walk.run((NEGLIGIBLE * balancing).max(LEAST_PENALTY))? {
            Destination::Interpolant => None,
            Destination::Minimum(penalty, rating) | Destination::Polynomial(penalty, rating) => Some((penalty, rating)),
        })
    }

    fn unless_negligible(&self, penalty: f64) -> Result<Option<(f64, Rating)>> {
        self.bundle.admit(penalty)?;
        if penalty <= LEAST_PENALTY {
            return Ok(None);
        }
        let rating = self.bundle.rating(penalty, Scope::FreedomAlone)?;
        let smooths = rating.spare > PLAINLY_SMOOTHS || penalty >= NEGLIGIBLE * self.bundle.balancing_penalty()?;
        Ok(smooths.then_some((penalty, rating)))
    }

    /// The spare degrees of freedom grow with the penalty, so a walk could end nowhere else.
    fn penalty_for_spare(&self, target: f64) -> Result<f64> {
        let odds = |spare: f64, bent: f64| spare.max(f64::MIN_POSITIVE).ln() - bent.max(f64::MIN_POSITIVE).ln();
        let bent = (self.bundle.most_spare() - target).max(STRAIGHT);
        let rounding = f64::EPSILON * self.bundle.most_spare() / bent;
        self.bundle.series().penalty_where(FREEDOM_TOLERANCE + rounding, |penalties| {
            let ratings = self.bundle.ratings(penalties, Scope::FreedomAlone)?;
            Ok(ratings.map(|rating| odds(rating.spare, rating.bent) - odds(target, bent)))
        })
    }

    fn smooth(&self, penalty: f64, Rating { spare, bent, .. }: Rating) -> Result<SharedFit> {
        let (bundle, count) = (&self.bundle, self.bundle.x.len() as f64);
        bundle.admit(penalty)?;
        let (coefficients, measured) = bundle.smoothing_coefficients(penalty)?;
        let is_measurable = measured > MEASURABLE * bundle.tally.weight * bundle.shares.iter().sum::<f64>();
        let residual = if is_measurable { measured } else { bundle.rating(penalty, Scope::Everything)?.residual };
        let root = residual.sqrt() * self.root_unit;
        let variance = (root / spare.sqrt()).powi(2);
        Ok(SharedFit {
            coefficients,
            penalty: (penalty.ln() - self.log_penalty_unit).exp(),
            spare,
            mean_residual: (root / count.sqrt()).powi(2),
            cross_validation: variance * (count / spare),
            variance,
            risk: variance * ((bundle.states as f64 + bent) / count),
        })
    }

    fn interpolate(&self) -> Result<SharedFit> {
        let coefficients = self.bundle.interpolating_coefficients()?;
        let cross_validation = self.bundle.x.len() as f64 * (self.bundle.limiting_ratio()? * self.root_unit).powi(2);
        let [penalty, spare, mean_residual, variance, risk] = [0.0; 5];
        Ok(SharedFit { coefficients, penalty, spare, mean_residual, cross_validation, variance, risk })
    }
}
