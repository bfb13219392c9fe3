//! The smoothing spline of degree `2m - 1`: it minimises the residual plus a penalty times the
//! integral of the squared `m`-th derivative (Reinsch 1967, for the cubic).

pub(crate) mod automatic;
mod b_spline;
mod bundle;
pub(crate) mod columns;
mod correlation;
mod credence;
mod cubic;
mod curve;
mod ends;
mod excerpt;
pub(crate) mod hutchinson;
mod levels;
mod log_product;
mod minimum;
pub(crate) mod natural;
pub(crate) mod reinsch;
mod root;
mod rules;
mod score;
mod shaped;
mod survey;
mod target;
mod walk;
pub(crate) mod woltring;

use super::points::Scaling;
use super::pooling::{Pooled, Tally};
use crate::error::Cause;
use crate::linalg::filter::{Chain, UNOBSERVED};

/// Interpolates to rounding error, and unlike 0 leaves derivatives with respect to its logarithm.
const LEAST_PENALTY: f64 = 1e-200;

/// Times the total weight, a penalty that leaves no roughness that double precision could show.
const STRAIGHTENING: f64 = 1e20;

/// A way to get a derivative replaces the usual one if its error bound is so many times smaller.
const FAR_BETTER: f64 = 64.0;

/// For when the filter and its backward pass disagree about the residual.
const TOO_STIFF: Cause = Cause::Numerical(
    "the gaps or weights differ too widely for so little smoothing: rounding errors would swamp the curve",
);

/// In the chain's units.
struct Curve<T = f64> {
    /// The value and `2m - 1` derivatives at each site, the last for the interval on its right.
    /// A periodic curve has one more site, which ends the period.
    derivatives: Vec<T>,
    /// Measured against the data.
    residual: f64,
}

impl Curve<[f64; 4]> {
    fn flattened(self) -> Curve {
        Curve { derivatives: self.derivatives.into_flattened(), residual: self.residual }
    }
}

/// Takes a cubic's derivatives at a site to the coefficients of 1, h, h^2 and h^3 there, in the caller's units.
#[derive(Clone, Copy)]
struct Powers {
    scaling: Scaling,
    /// One over the range.
    per_x: f64,
    is_straight: bool,
}

impl Powers {
    fn apply(self, states: &mut [[f64; 4]]) {
        let (Self { scaling, per_x, .. }, bent) = (self, f64::from(!self.is_straight));
        let unit = 1.0 / scaling.factor;
        for state in states {
            let [value, slope, curvature, third] = *state;
            *state = [
                scaling.undo(value),
                slope * unit * per_x,
                curvature * (0.5 * bent) * unit * per_x * per_x,
                third * (bent / 6.0) * unit * per_x * per_x * per_x,
            ];
        }
    }
}

/// One column of data on a chain, in scaled units.
#[derive(Clone, Copy)]
pub(crate) struct Series<'a> {
    chain: Chain<'a>,
    values: &'a [f64],
    tally: Tally,
}

impl<'a> Series<'a> {
    /// With independent noise and free ends.
    pub(crate) fn new(states: usize, pooled: &'a Pooled) -> Self {
        let chain = Chain::new(states, &pooled.sites.gaps, &pooled.variances);
        Self { chain, values: &pooled.values, tally: pooled.tally }
    }

    /// Without the sites that only mark a free end. They change no score, but keep the cubic from its own filter.
    fn observed(self) -> Self {
        let Chain { gaps, variances, carries, .. } = self.chain;
        let is_marker = |site: usize| usize::from(variances[site] >= UNOBSERVED);
        let (first, last) = (is_marker(0), variances.len() - 1 - is_marker(variances.len() - 1));
        if self.chain.is_periodic() || !carries.is_empty() || self.chain.end_conditions() > 0 || last <= first {
            return self;
        }
        let chain = Chain { gaps: &gaps[first..last], variances: &variances[first..=last], ..self.chain };
        Self { chain, values: &self.values[first..=last], ..self }
    }

    fn straightening_penalty(self) -> f64 {
        STRAIGHTENING * self.tally.weight
    }

    /// About the penalty that halves the slowest wave: the total weight over `frequency^(2m)`.
    fn slowest_penalty(self) -> f64 {
        let (states, free_ends) = (self.chain.states as i32, self.chain.end_conditions() == 0);
        let quarter_waves = if free_ends { (states + 1).min(4) } else { 1 };
        self.tally.weight / (f64::from(quarter_waves) * std::f64::consts::FRAC_PI_2).powi(2 * states)
    }

    /// The residual's degrees of freedom, beside a fit with so many.
    fn spare(self, degrees_of_freedom: f64) -> f64 {
        self.tally.independent as f64 - degrees_of_freedom
    }

    /// How far such a fit is from interpolating, from 0 to 1.
    fn unused(self, degrees_of_freedom: f64) -> f64 {
        1.0 - degrees_of_freedom / self.sites_to_fit()
    }

    /// The most degrees of freedom: the data cannot move a value that an end condition fixes.
    fn sites_to_fit(self) -> f64 {
        (self.tally.sites - self.chain.ends.iter().filter(|end| end[0].is_some()).count()) as f64
    }
}
