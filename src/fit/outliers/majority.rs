//! A majority of the points that lie close to one curve.
//!
//! The curve starts stiff, so that no cluster of outliers can draw it, and is loosened step by step.
//! At each step only the points nearest to it keep their weight. The step that predicts best wins.

use super::Sample;
use super::prediction::Predictor;
use super::spread::quantile;
use crate::error::Result;
use crate::memory;

/// The width of the curve's kernel, in units of the range, falls from this by this factor, down to so many points.
const FIRST_WIDTH: f64 = 0.3;
const NARROWING: f64 = 0.6;
const LAST_POINTS: f64 = 0.6;

/// The refits at each width. Small samples, where they cost little and matter most, get more.
const REFITS: usize = 2;
const REFITS_OF_FEW: usize = 4;
const FEW: usize = 2000;

/// The scale comes from this quantile of the misses, which two thirds of outliers cannot spoil, and
/// its value for a standard normal deviate.
const LOW_SHARE: f64 = 1.0 / 3.0;
const LOW_DEVIATE: f64 = 0.4307;

/// A local scale spans so many widths, and at least so many points, and more in a large sample, where
/// outliers find more chances to cluster.
const WIDTHS_IN_WINDOW: f64 = 8.0;
const LEAST_WINDOW: usize = 16;
const WINDOW_BY_ROOT: f64 = 2.5;

/// Doubt about a prediction excuses a miss by at most this factor. A loose curve is in doubt wherever
/// it has lost points, and would otherwise take the outliers back.
const MOST_DOUBT: f64 = 1.3;

/// Tukey's bisquare ends at so many scales, which is tight enough to shed outliers on one side.
const REACH: f64 = 3.0;

/// Widths are rated on so many stretches at most, and a narrower must win by this much and by this over the root of the count.
const STRETCHES: usize = 32;
const MARGIN: f64 = 0.02;
const CHANCE: f64 = 0.4;

pub(super) fn find(sample: &Sample, predictor: &mut Predictor) -> Result<Vec<bool>> {
    let count = sample.values.len();
    let mut scratch = memory::with_capacity(count)?;
    let mut trust = memory::zeros(count)?;
    reweigh(&sample.values, count, sample.least_scale, &mut trust, &mut scratch);

    let (mut best, mut trusted) = (f64::INFINITY, memory::filled(true, count)?);
    let least_window = LEAST_WINDOW.max((WINDOW_BY_ROOT * (count as f64).sqrt()) as usize);
    let mut width = FIRST_WIDTH;
    while width * count as f64 >= LAST_POINTS {
        let window = ((WIDTHS_IN_WINDOW * width * count as f64) as usize).max(least_window);
        let penalty = 0.5 * count as f64 * width.powi(4);
        for _ in 0..if count <= FEW { REFITS_OF_FEW } else { REFITS } {
            predictor.predict(penalty, |point| trust[point]);
            for ((score, miss), variance) in predictor.scores.iter_mut().zip(&predictor.misses).zip(&sample.variances) {
                *score = score.abs().max(miss.abs() / (MOST_DOUBT * variance.sqrt()));
            }
            reweigh(&predictor.scores, window, sample.least_scale, &mut trust, &mut scratch);
        }
        let stretches = (count / least_window).clamp(1, STRETCHES);
        let stretch = |index: usize| {
            let points = index * count / stretches..(index + 1) * count / stretches;
            scratch.clear();
            scratch.extend(points.map(|point| predictor.misses[point].abs() / sample.variances[point].sqrt()));
            quantile(&mut scratch, LOW_SHARE).max(sample.least_scale).ln()
        };
        let rating = (0..stretches).map(stretch).sum::<f64>() / stretches as f64;
        if rating < best - MARGIN - CHANCE / (count as f64).sqrt() {
            best = rating;
            trusted.iter_mut().zip(&trust).for_each(|(trusted, trust)| *trusted = *trust > 0.0);
        }
        width *= NARROWING;
    }
    Ok(trusted)
}

/// The scale is that of all the scores, or of the window about a point if that is larger.
fn reweigh(scores: &[f64], window: usize, least_scale: f64, trust: &mut [f64], scratch: &mut Vec<f64>) {
    let mut scale_of = |scores: &[f64]| {
        scratch.clear();
        scratch.extend(scores.iter().map(|score| score.abs()));
        quantile(scratch, LOW_SHARE) / LOW_DEVIATE
    };
    let (overall, window) = (scale_of(scores).max(least_scale), window.min(scores.len()));
    let stride = window.div_ceil(2);
    for (block, trust) in trust.chunks_mut(stride).enumerate() {
        let start = (block * stride).saturating_sub(stride / 2).min(scores.len() - window);
        let local = if window < scores.len() { scale_of(&scores[start..][..window]) } else { overall };
        let per_reach = 1.0 / (REACH * local.max(overall));
        for (trust, score) in trust.iter_mut().zip(&scores[block * stride..]) {
            *trust = (1.0 - (score * per_reach).powi(2)).max(0.0).powi(2);
        }
    }
}
