//! Replaces tied points by their weighted mean, which leaves every least-squares fit as it was.

use super::copies;
use super::observations::{EXACT, Observations, Sites};
use super::quantile::size_quantile;
use crate::error::Result;
use crate::linalg::filter::UNOBSERVED;
use crate::memory;

/// Completes the message for a residual that cannot be reached.
pub(crate) const TIES: &str = "the scatter among points with the same x allows";

/// The square of a few units in the last place of scaled data.
const ROUNDING_VARIANCE: f64 = 1e-30;

/// Relative to the median, a variance that holds a point to about ten digits, and whose weight
/// still leaves four to the degrees of freedom.
const STIFFEST: f64 = 1e-12;
const APART: f64 = 1e4;

/// What pooling has taken out of the data, and what the rules need to know of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    /// The points in use, those that are not copies of another, and the sites that hold any.
    pub points: usize,
    pub independent: usize,
    pub sites: usize,
    /// The weighted sum of squares about the pooled values.
    pub scatter: f64,
    /// The sum of the weights, but for those of exact points.
    pub weight: f64,
    /// The residual that the rounding of the scaled data could leave.
    pub rounding: f64,
}

impl Tally {
    pub(crate) fn untied(variances: &[f64]) -> Self {
        let (points, weight) = (variances.len(), sum_of(variances, |variance| 1.0 / variance));
        Self { points, sites: points, scatter: 0.0, independent: points, weight, rounding: ROUNDING_VARIANCE * weight }
    }

    /// The mean number of times that a row occurs. It adds to the weight, but not to the precision.
    pub(crate) fn copies(self) -> f64 {
        self.points as f64 / self.independent as f64
    }
}

/// By the mean variance, which a pinned point does not sway.
fn rounding(points: usize, total_variance: f64) -> f64 {
    ROUNDING_VARIANCE * (points as f64).powi(2) / total_variance
}

/// In partial sums that do not wait for one another.
fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let ((chunks, rest), mut sums) = (values.as_chunks::<8>(), [0.0; 8]);
    chunks.iter().for_each(|chunk| (0..8).for_each(|lane| sums[lane] += term(chunk[lane])));
    rest.iter().map(|&value| term(value)).chain(sums).sum()
}

/// One value for each site, in scaled units.
pub(crate) struct Pooled<'a> {
    pub sites: &'a Sites,
    pub values: Vec<f64>,
    pub variances: Vec<f64>,
    pub tally: Tally,
}

impl<'a> Pooled<'a> {
    /// Like `new`, which it spares the work if no point is tied, exact or unobserved.
    pub(crate) fn from_values(data: &Observations, sites: &'a Sites, values: Vec<f64>) -> Result<Self> {
        if sites.groups().len() == values.len() {
            let (tally, total_variance) =
                (Tally::untied(&data.variances), sum_of(&data.variances, |variance| variance));
            if tally.weight < 1.0 / EXACT && total_variance < UNOBSERVED {
                let tally = Tally { rounding: rounding(values.len(), total_variance), ..tally };
                return Ok(Self { sites, values, variances: memory::copy(&data.variances)?, tally });
            }
        }
        Self::new(data, sites, &values)
    }

    pub(crate) fn new(data: &Observations, sites: &'a Sites, y: &[f64]) -> Result<Self> {
        let count = sites.groups().len();
        let (mut values, mut variances) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
        let (mut tally, mut total_variance) = (Tally::default(), 0.0);
        for points in sites.groups() {
            let (mut mean, mut variance) = (y[points.start], data.variances[points.start]);
            for point in points.start + 1..points.end {
                let (own, miss) = (data.variances[point], y[point] - mean);
                let total = variance + own;
                tally.scatter += miss * miss / total;
                mean = if own < variance { y[point] - miss * (own / total) } else { mean + miss * (variance / total) };
                variance *= own / total;
            }
            if variance < UNOBSERVED {
                (tally.sites, tally.points) = (tally.sites + 1, tally.points + points.len());
                for &own in &data.variances[points] {
                    tally.weight += if own > EXACT { 1.0 / own } else { 0.0 };
                    total_variance += own;
                }
            }
            values.push(mean);
            variances.push(variance);
        }
        tally.independent = tally.points - if tally.points > tally.sites { copies::count(&data.x, y)? } else { 0 };
        tally.rounding = rounding(tally.points, total_variance);
        if tally.weight == 0.0 {
            tally.weight = 1.0;
        }
        Ok(Self { sites, values, variances, tally })
    }
}

/// The variances, with those of pinned points raised as far as a fit in B-splines needs, and their median.
pub(crate) fn tempered(variances: &[f64]) -> Result<(Vec<f64>, f64)> {
    let mut tempered = memory::with_capacity(variances.len())?;
    tempered.extend(variances.iter().filter(|&&variance| EXACT < variance && variance < UNOBSERVED));
    let median = if tempered.is_empty() { 1.0 } else { size_quantile(&mut tempered, 0.5) };
    // Tiny variances are pins only if they stand apart. In a continuum, their ratios matter.
    let mut least = STIFFEST * median;
    if tempered.iter().any(|variance| (least..APART * least).contains(variance)) {
        least = tempered.iter().copied().fold(least, f64::min);
    }
    tempered.clear();
    tempered.extend(variances.iter().map(|variance| variance.max(least)));
    Ok((tempered, median))
}
