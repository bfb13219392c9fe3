//! Replaces tied points by their weighted mean, which leaves every least-squares fit as it was.

use super::observations::{Observations, Sites};
use super::smoothing::Chain;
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
        let mut tally = Tally { points: 0, sites: 0, scatter: 0.0 };
        let vast = trust.map_or(0.0, |_| 1e20 * data.variances.iter().copied().fold(0.0, f64::max));
        for points in sites.groups() {
            let (mut mean, mut variance, points_before) = (0.0, vast, tally.points);
            for point in points {
                let trust = trust.map_or(1.0, |trust| trust[point]);
                if trust < 1e-20 {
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
            }
            tally.sites += usize::from(tally.points > points_before);
            values.push(mean);
            variances.push(variance);
        }
        Ok(Self { sites, values, variances, tally })
    }

    pub(crate) fn chain(&self) -> Chain<'_> {
        Chain { gaps: &self.sites.gaps, variances: &self.variances }
    }
}
