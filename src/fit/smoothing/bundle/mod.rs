//! Columns of data on one chain, which share their weights and their penalty, and so all the work
//! that does not depend on y.

pub(super) mod estimate;
mod misses;
mod pass;
mod rating;
pub(super) mod substitution;

pub(super) use rating::{Rating, Scope};

use super::Series;
use crate::column::Column;
use crate::error::{Cause, Result, representable};
use crate::fit::points::Scaling;
use crate::fit::pooling::Tally;
use crate::linalg::filter::{Chain, gap, shortest_gap};
use crate::memory;
use crate::simd::Extent;

/// Larger variances are lowered to this, which keeps their products within the floating-point range.
const LARGEST_VARIANCE: f64 = 1e100;

/// With noise of so many times the curve's own variance, a point has no pull on it.
const OF_NO_ACCOUNT: f64 = 1e20;

/// A fit that averages over so many times the shortest gap cannot tell that one was lengthened.
const BLURRING: f64 = 1e8;

/// In units of the range, sites this close to an even grid are on it but for the rounding of x.
const ON_GRID: f64 = 16.0 * f64::EPSILON;

/// Beside the least weight of a point or of a bend, one that stands for no knowledge. A rotation divides it
/// by the largest weight, which must not underflow.
const VAGUE: f64 = 1e-60;

const TOO_UNEVEN: Cause = Cause::Numerical("the gaps or weights span too many decades for so little smoothing");

/// One column, and the weight of its residual in the sum over the columns.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub values: &'a [f64],
    pub extent: Extent,
    pub weight: f64,
}

/// In the chain's units.
pub(crate) struct Bundle<'a> {
    pub states: usize,
    pub x: &'a [f64],
    pub range: f64,
    pub gaps: Vec<f64>,
    pub gaps_extent: Extent,
    pub variances: Vec<f64>,
    pub largest_variance: f64,
    /// The one gap, if the sites are evenly spaced and have one variance.
    regular_gap: Option<f64>,
    /// All the columns' values at the first site, then at the second, and so on.
    pub values: Vec<f64>,
    pub scalings: Vec<Scaling>,
    /// The factor on each column's residual, which is at most 1.
    pub shares: Vec<f64>,
    /// Takes the root of that weighted sum to the units of y.
    pub unit: f64,
    pub tally: Tally,
    /// Below this penalty, a gap that was lengthened or a variance that was lowered would show.
    least_faithful_penalty: f64,
}

impl<'a> Bundle<'a> {
    /// x increases strictly, and the least of the variances is 1. Everything else is finite.
    pub(super) fn new(states: usize, x: &'a [f64], mut variances: Vec<f64>, members: &[Member]) -> Result<Self> {
        let range = x[x.len() - 1] - x[0];
        representable(&[range, 1.0 / range])?;
        let gaps = memory::collect(x.windows(2).map(|pair| gap(pair[0], pair[1], 1.0 / range, states)))?;
        let mut least_faithful_penalty = 0.0;
        let gaps_extent = Extent::of("x", Column::Double(&gaps))?;
        let largest_variance = variances.iter().fold(1.0, |largest, &own| if own > largest { own } else { largest });
        if largest_variance > LARGEST_VARIANCE {
            variances.iter_mut().for_each(|variance| *variance = variance.min(LARGEST_VARIANCE));
            least_faithful_penalty = OF_NO_ACCOUNT / LARGEST_VARIANCE;
        }
        let tally = Tally::untied(&variances);
        if gaps_extent.min <= shortest_gap(states) {
            let blurred = tally.weight * (BLURRING * shortest_gap(states)).powi(2 * states as i32);
            least_faithful_penalty = blurred.max(least_faithful_penalty);
        }

        let even_gap = 1.0 / gaps.len() as f64;
        let is_on_grid =
            |(site, at): (usize, &f64)| ((at - x[0]) * (1.0 / range) - site as f64 * even_gap).abs() <= ON_GRID;
        let is_regular = largest_variance == 1.0 && x.iter().enumerate().all(is_on_grid);
        let regular_gap = is_regular.then_some(even_gap);

        let scalings = memory::collect(members.iter().map(|member| Scaling::new(member.extent)))?;
        let mut values = memory::zeros(x.len().saturating_mul(members.len()))?;
        for (site, row) in values.chunks_exact_mut(members.len()).enumerate() {
            for ((value, member), scaling) in row.iter_mut().zip(members).zip(&scalings) {
                *value = scaling.apply(member.values[site]);
            }
        }
        let size = |(member, scaling): (&Member, &Scaling)| {
            if member.extent.min < member.extent.max { member.weight.sqrt() / scaling.factor } else { 0.0 }
        };
        let mut shares = memory::collect(members.iter().zip(&scalings).map(size))?;
        let unit = shares.iter().copied().reduce(f64::max).filter(|&unit| unit > 0.0).unwrap_or(1.0);
        representable(&[unit])?;
        shares.iter_mut().for_each(|share| *share = (*share / unit).powi(2));
        Ok(Self {
            states,
            x,
            range,
            gaps,
            gaps_extent,
            variances,
            largest_variance,
            regular_gap,
            values,
            scalings,
            shares,
            unit,
            tally,
            least_faithful_penalty,
        })
    }

    pub(super) fn chain(&self) -> Chain<'_> {
        Chain::new(self.states, &self.gaps, &self.variances)
    }

    /// For what needs no data.
    pub(super) fn series(&self) -> Series<'_> {
        Series { chain: self.chain(), values: &[], tally: self.tally }
    }

    /// The most degrees of freedom that the residual can have.
    pub(super) fn most_spare(&self) -> f64 {
        (self.x.len() - self.states) as f64
    }

    /// The weight of the first site's derivatives, for a pass with these penalties.
    fn vague_weight(&self, penalties: &[f64]) -> f64 {
        let largest_noise = penalties.iter().copied().fold(0.0, f64::max) * self.largest_variance.min(LARGEST_VARIANCE);
        VAGUE / largest_noise.max(1.0)
    }

    /// Refuses a penalty at which the chain is not the caller's problem.
    pub(super) fn admit(&self, penalty: f64) -> Result<()> {
        if penalty >= self.least_faithful_penalty { Ok(()) } else { Err(TOO_UNEVEN.into()) }
    }
}
