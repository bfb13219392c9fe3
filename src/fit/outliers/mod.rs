//! Finds outliers, for the robust smoothing spline to leave out.
//!
//! Each point is held against what a cubic smoothing spline through the others predicts for it.
//! [`majority`] finds a majority that agrees, however wild the rest, at the risk of cutting off real
//! features. Then every point that the curve can explain is let back in.

mod majority;
mod neighbours;
mod prediction;
mod runs;
mod spread;

use super::observations::{EXACT, Observations, Sites};
use super::pooling::{Pooled, tempered};
use super::smoothing::Series;
use crate::error::Result;
use crate::linalg::filter::gap;
use crate::memory;
use prediction::Predictor;
use spread::quantile;

/// Fewer distinct x cannot outvote a point.
const FEWEST_SITES: usize = 4;

/// In units of the data's spread. Values beyond are as wild, and their squares would overflow.
const WILDEST: f64 = 1e30;

/// Relative to the data, a miss that can be a rounding error.
const ROUNDING: f64 = 1e-13;

/// In steps of rounded readings or counts, the least scale. Sparse counts have a long tail.
const LEAST_STEPS: f64 = 0.7;

/// The penalty is chosen afresh up to so many times, and the points are judged so often with each.
const ROUNDS: usize = 8;
const JUDGEMENTS: usize = 6;

/// A round that changes a smaller share of the verdicts is the last.
const SETTLED: f64 = 1e-3;

/// A column of y about its median and in units of its spread, which no outlier can sway.
struct Sample<'a> {
    data: &'a Observations,
    range: f64,
    /// To each point from the one before. Tied points stay apart.
    gaps: Vec<f64>,
    values: Vec<f64>,
    /// Relative to their median.
    variances: Vec<f64>,
    /// Between readings, if they are counts or rounded.
    step: f64,
    /// A smaller scatter cannot be told from the rounding of the readings.
    least_scale: f64,
}

/// Whether each of the points is an outlier. `y` is in their order, and `threshold` in standard deviations.
pub(super) fn find(data: &Observations, y: &[f64], threshold: f64) -> Result<Vec<bool>> {
    let sites = Sites::new(data, 2, 2)?;
    if sites.groups().len() < FEWEST_SITES {
        return memory::filled(false, y.len());
    }
    let sample = Sample::new(data, y, sites.range)?;
    let mut predictor = Predictor::new(&sample.gaps, &sample.values, &sample.variances)?;
    let mut trusted = majority::find(&sample, &mut predictor)?;
    for _ in 0..ROUNDS {
        let Some((penalty, curvatures)) = sample.fit(&trusted)? else {
            return memory::filled(false, y.len());
        };
        let before = memory::copy(&trusted)?;
        for _ in 0..JUDGEMENTS {
            predictor.predict(penalty, |point| f64::from(trusted[point]));
            if !sample.judge(&predictor, &curvatures, threshold, &mut trusted)? {
                break;
            }
        }
        if before.iter().zip(&trusted).filter(|(before, now)| before != now).count() as f64 <= SETTLED * y.len() as f64
        {
            break;
        }
    }
    let kept = trusted.iter().filter(|&&trusted| trusted).count();
    let stands = 2 * kept > y.len();
    trusted.iter_mut().for_each(|trusted| *trusted = stands && !*trusted);
    Ok(trusted)
}

impl<'a> Sample<'a> {
    fn new(data: &'a Observations, y: &[f64], range: f64) -> Result<Self> {
        let mut values = memory::copy(y)?;
        let median = quantile(&mut values, 0.5);
        // Halves, whose differences cannot overflow.
        let offset = |value: &f64| 0.5 * value - 0.5 * median;
        values.clear();
        values.extend(y.iter().map(|value| offset(value).abs()).filter(|&size| size > 0.0));
        let unit = if values.is_empty() { 1.0 } else { quantile(&mut values, 0.5) };
        values.clear();
        values.extend(y.iter().map(|value| (offset(value) / unit).clamp(-WILDEST, WILDEST)));

        let rounding = ROUNDING * (1.0 + (median / unit).abs()).min(WILDEST);
        let step = (0.5 * spread::resolution(y)? / unit).min(WILDEST);
        let least_scale = rounding.max(LEAST_STEPS * step);
        let gaps = memory::collect(
            (0..y.len()).map(|point| gap(data.x[point.saturating_sub(1)], data.x[point], 1.0 / range, 2)),
        )?;
        let (mut variances, typical) = tempered(&data.variances)?;
        variances.iter_mut().for_each(|variance| *variance = (*variance / typical).min(WILDEST));
        Ok(Self { data, range, gaps, values, variances, step, least_scale })
    }

    /// The automatic rule's penalty for the trusted points, and the curvature at each of them. None if they have only one x.
    fn fit(&self, trusted: &[bool]) -> Result<Option<(f64, Vec<f64>)>> {
        let subset = |all: &[f64]| {
            let mut kept = memory::with_capacity(all.len())?;
            kept.extend(all.iter().zip(trusted).filter(|(_, trusted)| **trusted).map(|(value, _)| *value));
            Ok::<_, crate::Error>(kept)
        };
        let data = Observations::of(subset(&self.data.x)?, subset(&self.variances)?);
        if data.x.first() == data.x.last() {
            return Ok(None);
        }
        let sites = Sites::new(&data, 2, 2)?;
        let pooled = Pooled::new(&data, &sites, &subset(&self.values)?)?;
        let share = sites.range / self.range;
        let (penalty, at_sites) = Series::new(2, &pooled).quick_cubic()?;
        let mut curvatures = memory::zeros(trusted.len())?;
        let at_points =
            sites.groups().zip(at_sites).flat_map(|(points, [.., curvature, _])| points.map(move |_| curvature));
        for (point, curvature) in (0..trusted.len()).filter(|&point| trusted[point]).zip(at_points) {
            curvatures[point] = curvature / (share * share);
        }
        Ok(Some((penalty * share.powi(3), curvatures)))
    }

    /// Trusts the points that are not far out, by the scatter of all trusted points or of those
    /// nearby, and then those that belong to a feature. Returns whether that changed anything.
    fn judge(&self, predictor: &Predictor, curvatures: &[f64], threshold: f64, trusted: &mut [bool]) -> Result<bool> {
        let Predictor { misses, scores, .. } = predictor;
        let mut sizes = memory::with_capacity(trusted.len())?;
        sizes.extend((0..trusted.len()).filter(|&point| trusted[point]).map(|point| scores[point].abs()));
        let limits = spread::Limits::new(&sizes)?;
        let (mut verdicts, mut before) = (memory::with_capacity(trusted.len())?, 0);
        for point in 0..trusted.len() {
            let after = before + usize::from(trusted[point]);
            // A step's grace keeps the long upper tail of counts, whose loss would bias the curve.
            let size = scores[point].abs();
            let is_near =
                size <= threshold * self.least_scale || limits.admits((size - self.step) / threshold, before, after);
            verdicts.push(is_near || self.data.variances[point] == EXACT);
            before = after;
        }
        runs::admit_features(misses, &mut verdicts)?;
        self.admit_continuations(misses, curvatures, limits.overall.max(self.least_scale), &mut verdicts)?;
        let has_changed = verdicts != trusted;
        trusted.copy_from_slice(&verdicts);
        Ok(has_changed)
    }
}
