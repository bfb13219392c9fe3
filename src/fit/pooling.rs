//! Replaces tied points by their weighted mean, which leaves every least-squares fit as it was.

use super::copies;
use super::observations::{EXACT, Observations, Sites};
use crate::error::Result;
use crate::memory;

/// Completes the message for a residual that cannot be reached.
pub(crate) const TIES: &str = "the scatter among points with the same x allows";

/// What pooling and the rejection of outliers have taken out of the data.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    /// The points in use, and the sites that hold any.
    pub points: usize,
    pub sites: usize,
    /// The weighted sum of squares about the pooled values.
    pub scatter: f64,
    /// The points that are not copies of another.
    pub independent: usize,
    /// The sum of the weights, but for those of exact points.
    pub weight: f64,
    /// The residual that the rounding of the scaled data could leave.
    pub rounding: f64,
}

/// The square of a few units in the last place of scaled data.
const ROUNDING_VARIANCE: f64 = 1e-30;

/// A site without any weight gets so many times the largest variance.
const VAST: f64 = 1e20;

/// Relative to the median, a variance that holds a point to rounding error, and whose weight does
/// not yet make that rounding error count in a residual.
const STIFFEST: f64 = 1e-16;

impl Tally {
    pub(crate) fn untied(variances: &[f64]) -> Self {
        let (points, weight) = (variances.len(), variances.iter().map(|variance| 1.0 / variance).sum());
        Self { points, sites: points, scatter: 0.0, independent: points, weight, rounding: ROUNDING_VARIANCE * weight }
    }
}

/// One value for each site, in scaled units.
pub(crate) struct Pooled<'a> {
    pub sites: &'a Sites,
    pub values: Vec<f64>,
    pub variances: Vec<f64>,
    pub tally: Tally,
}

impl<'a> Pooled<'a> {
    /// `trust` multiplies the weights. A site without any weight stays, with a vast variance, so
    /// that the curve still spans it.
    pub(crate) fn new(data: &Observations, sites: &'a Sites, y: &[f64], trust: Option<&[f64]>) -> Result<Self> {
        let count = sites.groups().len();
        let (mut values, mut variances) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
        let (mut tally, mut total_variance) = (Tally::untied(&[]), 0.0);
        let vast = trust.map_or(0.0, |_| VAST * data.variances.iter().copied().fold(0.0, f64::max));
        for points in sites.groups() {
            let (mut mean, mut variance, points_before) = (0.0, vast, tally.points);
            for point in points {
                let trust = trust.map_or(1.0, |trust| trust[point]);
                if trust * VAST < 1.0 {
                    continue;
                }
                let own = data.variances[point] / trust;
                if tally.points == points_before {
                    (mean, variance) = (y[point], own);
                } else {
                    let (miss, total) = (y[point] - mean, variance + own);
                    tally.scatter += miss * miss / total;
                    mean =
                        if own < variance { y[point] - miss * (own / total) } else { mean + miss * (variance / total) };
                    variance *= own / total;
                }
                tally.points += 1;
                tally.weight += if data.variances[point] > EXACT { 1.0 / own } else { 0.0 };
                total_variance += data.variances[point];
            }
            tally.sites += usize::from(tally.points > points_before);
            values.push(mean);
            variances.push(variance);
        }
        let is_used = |point: usize| trust.is_none_or(|trust| trust[point] * VAST >= 1.0);
        tally.independent =
            tally.points - if tally.points > tally.sites { copies::count(&data.x, y, is_used)? } else { 0 };
        // By the mean variance, which a pinned point does not sway.
        tally.rounding = ROUNDING_VARIANCE * (tally.points as f64).powi(2) / total_variance;
        if tally.weight == 0.0 {
            tally.weight = 1.0;
        }
        Ok(Self { sites, values, variances, tally })
    }

    /// The variances, with those of pinned points raised as far as a fit in B-splines needs.
    pub(crate) fn tempered_variances(&self) -> Result<Vec<f64>> {
        let mut variances = memory::copy(&self.variances)?;
        let least = STIFFEST * *variances.select_nth_unstable_by(self.variances.len() / 2, f64::total_cmp).1;
        variances.iter_mut().zip(&self.variances).for_each(|(tempered, own)| *tempered = own.max(least));
        Ok(variances)
    }
}
