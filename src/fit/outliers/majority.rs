//! A majority of the points that lie close to one curve.
//!
//! The curve starts stiff, so that no cluster of outliers can draw it, and is loosened step by step.
//! At each step only the points nearest to it keep their weight. The step that predicts best wins.
//! A large sample takes the early steps on a few of its points.

use super::bins::Bins;
use super::pattern::is_patternless;
use super::prediction::{Predictor, Track};
use super::scales::Scales;
use super::spread::scattered;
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

/// Up to so many points, or with more than this share distrusted, every width and refit is tried. Otherwise the
/// refits end once the trust changes this little on average, and the widths once one loses and leaves no pattern.
const VERY_FEW: usize = 400;
const LIGHT_SHARE: f64 = 0.1;
const SETTLED: f64 = 0.01;

/// Beyond very few points, those within this share of a width are pooled.
const BIN_WIDTH: f64 = 0.25;

/// The early steps take at least so many points, and at least one in so many.
const THINNED_POINTS: usize = 1000;
const MOST_THINNING: usize = 16;

/// Thinned points are at least so many to a width, or clusters of outliers could draw the curve.
const THINNED_IN_WIDTH: f64 = 8.0;

/// A local scale spans so many widths, and at least so many points, and more in a large sample, where
/// outliers find more chances to cluster.
const WIDTHS_IN_WINDOW: f64 = 8.0;
const LEAST_WINDOW: usize = 16;
const WINDOW_BY_ROOT: f64 = 2.5;

/// Doubt about a prediction excuses a miss by at most this factor. A loose curve is in doubt wherever
/// it has lost points, and would otherwise take the outliers back.
const MOST_DOUBT: f64 = 1.3;

/// Widths are rated on so many stretches at most, and a narrower must win by this much and by this over the root of the count.
const STRETCHES: usize = 32;
const MARGIN: f64 = 0.02;
const CHANCE: f64 = 0.4;

pub(super) struct Majority {
    /// The points' weights at the width that has won.
    pub trust: Vec<f64>,
    width: f64,
    /// One point in so many is enough to show the curve.
    pub thinning: usize,
}

pub(super) fn find(predictor: &mut Predictor, least_scale: f64) -> Result<Majority> {
    search(predictor, least_scale, LAST_POINTS)
}

fn search(predictor: &mut Predictor, least_scale: f64, last_points: f64) -> Result<Majority> {
    let (track, count) = (predictor.track, predictor.track.values.len());
    let mut scales = Scales::new(least_scale, count)?;
    let start = if count > FEW { from_thinned(track, least_scale)? } else { None };
    let mut has_head_start = start.is_some();
    let Majority { mut width, mut trust, .. } = if let Some(start) = start {
        start
    } else {
        let mut trust = memory::zeros(count)?;
        scales.reweigh(track.values, count, &mut trust);
        Majority { width: FIRST_WIDTH, trust, thinning: 1 }
    };
    let (mut best, mut least_rating) =
        (Majority { width, trust: memory::filled(1.0, count)?, thinning: 1 }, f64::INFINITY);
    let least_window = LEAST_WINDOW.max((WINDOW_BY_ROOT * (count as f64).sqrt()) as usize);
    let margin = MARGIN + CHANCE / (count as f64).sqrt();
    let precisions = memory::collect(track.variances.iter().map(|variance| 1.0 / variance.sqrt()))?;
    let may_hurry = |trust: &[f64]| count > VERY_FEW && distrusts_few(trust);
    while width * count as f64 >= last_points {
        let window = ((WIDTHS_IN_WINDOW * width * count as f64) as usize).max(least_window);
        let penalty = 0.5 * count as f64 * width.powi(4);
        let mut bins = if count > VERY_FEW { Bins::new(track.gaps, BIN_WIDTH * width)? } else { None };
        for _ in 0..if count <= FEW { REFITS_OF_FEW } else { REFITS } {
            match &mut bins {
                Some(bins) => bins.predict(predictor, penalty, &trust, &precisions),
                None => predictor.predict(penalty, &trust),
            }
            for ((score, miss), precision) in predictor.scores.iter_mut().zip(&predictor.misses).zip(&precisions) {
                *score = score.abs().max(miss.abs() * precision * (1.0 / MOST_DOUBT));
            }
            let change = scales.reweigh(&predictor.scores, window, &mut trust);
            if change < SETTLED && may_hurry(&trust) {
                break;
            }
        }
        let is_resolved = may_hurry(&trust) && is_patternless(&predictor.misses, &trust, margin);
        // The thinned points have tried the next width already.
        if std::mem::take(&mut has_head_start) && is_resolved {
            return Ok(Majority { trust, width, thinning: thinning(width, count) });
        }
        let rating = scales.rating(&predictor.misses, &precisions, (count / least_window).clamp(1, STRETCHES));
        if rating < least_rating - margin {
            (least_rating, best.width) = (rating, width);
            best.trust.copy_from_slice(&trust);
        } else if is_resolved {
            return Ok(Majority { thinning: thinning(best.width, count), ..best });
        }
        // No rating can be lower.
        if least_rating - margin <= least_scale.ln() {
            break;
        }
        width *= NARROWING;
    }
    Ok(best)
}

fn distrusts_few(trust: &[f64]) -> bool {
    trust.iter().filter(|&&trust| trust == 0.0).count() as f64 <= LIGHT_SHARE * trust.len() as f64
}

/// How many points one can stand for, on a curve of this width.
fn thinning(width: f64, count: usize) -> usize {
    ((width * count as f64 / THINNED_IN_WIDTH) as usize).min(count / VERY_FEW).clamp(1, MOST_THINNING)
}

/// One point from each `step`. It is picked irregularly, since outliers and cycles can be regular.
pub(super) fn picks(count: usize, step: usize) -> impl ExactSizeIterator<Item = usize> {
    (0..count / step).map(move |block| block * step + scattered(block as u64, step))
}

/// The majority of a few of the points, each of which stands for its neighbours. None if it distrusts many,
/// since among so few points those could have captured a stretch of the curve.
fn from_thinned(all: Track, least_scale: f64) -> Result<Option<Majority>> {
    let count = all.values.len();
    let step = (count / THINNED_POINTS).min(MOST_THINNING);
    let picks = memory::collect(picks(count, step))?;
    let picked = |source: &[f64]| memory::collect(picks.iter().map(|&point| source[point]));
    let gap = |block: usize| all.gaps[picks[block.saturating_sub(1)] + 1..picks[block] + 1].iter().sum();
    let (gaps, values, variances) =
        (memory::collect((0..picks.len()).map(gap))?, picked(all.values)?, picked(all.variances)?);
    let few = Track { gaps: &gaps, values: &values, variances: &variances };
    let thinned = search(&mut Predictor::new(few)?, least_scale, THINNED_IN_WIDTH)?;
    if !distrusts_few(&thinned.trust) {
        return Ok(None);
    }
    let mut trust = memory::zeros(count)?;
    picks.iter().zip(thinned.trust).for_each(|(&point, own)| trust[point] = own * step as f64);
    Ok(Some(Majority { trust, width: thinned.width, thinning: step }))
}
