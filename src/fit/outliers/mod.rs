//! Finds outliers, for the robust smoothing spline to leave out.
//!
//! Each point is held against what a cubic smoothing spline through the others predicts for it.
//! [`majority`] finds a majority that agrees, however wild the rest, at the risk of cutting off real
//! features. Then every point that the curve can explain is let back in.

mod bins;
mod majority;
mod neighbours;
mod pattern;
mod prediction;
mod runs;
mod scales;
mod spread;

use super::observations::{EXACT, Observations, Sites};
use super::pooling::{Pooled, tempered};
use super::quantile::{quantile, size_quantile};
use super::smoothing::Series;
use crate::error::Result;
use crate::linalg::filter::gap;
use crate::memory;
use majority::Majority;
use prediction::{Predictor, Track};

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

/// New verdicts need no further look if they are at most this share, move the curve by less than this share of
/// the noise, and are on no point beyond so many thresholds.
const SLIGHT_SHARE: f64 = 0.02;
const SLIGHT_MOVE: f64 = 0.25;
const BORDERLINE: f64 = 1.5;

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
    let mut predictor =
        Predictor::new(Track { gaps: &sample.gaps, values: &sample.values, variances: &sample.variances })?;
    let Majority { mut trust, mut thinning, .. } = majority::find(&mut predictor, sample.least_scale)?;
    let mut trusted = memory::collect(trust.iter().map(|&trust| trust > 0.0))?;
    for _ in 0..ROUNDS {
        let Some((penalty, curvatures)) = sample.fit(&trusted, thinning)? else {
            return memory::filled(false, y.len());
        };
        let (before, mut are_slight) = (memory::copy(&trusted)?, true);
        for _ in 0..JUDGEMENTS {
            trust.iter_mut().zip(&trusted).for_each(|(trust, &trusted)| *trust = f64::from(trusted));
            predictor.predict(penalty, &trust);
            if !sample.judge(&predictor, &curvatures, threshold, &mut trusted)? {
                break;
            }
            are_slight = false;
        }
        if are_slight || (thinning == 1 && changes(&before, &trusted).count() as f64 <= SETTLED * y.len() as f64) {
            break;
        }
        thinning = 1;
    }
    let kept = trusted.iter().filter(|&&trusted| trusted).count();
    let stands = 2 * kept > y.len();
    trusted.iter_mut().for_each(|trusted| *trusted = stands && !*trusted);
    Ok(trusted)
}

fn changes<'a>(before: &'a [bool], now: &'a [bool]) -> impl Iterator<Item = usize> + 'a {
    before.iter().zip(now).enumerate().filter(|(_, (before, now))| before != now).map(|(point, _)| point)
}

/// Whether new verdicts on these points could sway those on others.
fn could_sway(predictor: &Predictor, changed: impl Iterator<Item = usize>, noise: f64, threshold: f64) -> bool {
    let (mut moved, mut last) = (0.0, 0);
    changed.enumerate().any(|(earlier, point)| {
        // A point's pull fades over about as many others as share in its fitted value.
        let leverage = predictor.leverage(point);
        let pull = leverage * predictor.misses[point].abs() / predictor.track.variances[point].sqrt();
        (moved, last) = (pull + moved * (-leverage * (point - last) as f64).exp(), point);
        let is_slight = moved <= SLIGHT_MOVE * noise
            && predictor.scores[point].abs() <= BORDERLINE * threshold * noise
            && (earlier + 1) as f64 <= SLIGHT_SHARE * predictor.misses.len() as f64;
        !is_slight
    })
}

impl<'a> Sample<'a> {
    fn new(data: &'a Observations, y: &[f64], range: f64) -> Result<Self> {
        let mut values = memory::copy(y)?;
        let median = quantile(&mut values, 0.5);
        // Halves, whose differences cannot overflow.
        let offset = |value: &f64| 0.5 * value - 0.5 * median;
        values.clear();
        values.extend(y.iter().map(|value| offset(value).abs()).filter(|&size| size > 0.0));
        let unit = if values.is_empty() { 1.0 } else { size_quantile(&mut values, 0.5) };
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

    /// The automatic rule's penalty for the trusted points, or one in `thinning` of them, and the curvature at each.
    /// None if they have only one x.
    fn fit(&self, trusted: &[bool], thinning: usize) -> Result<Option<(f64, Vec<f64>)>> {
        let mut points = memory::with_capacity(trusted.len() / thinning)?;
        points.extend(majority::picks(trusted.len(), thinning).filter(|&point| trusted[point]));
        let subset = |all: &[f64]| memory::collect(points.iter().map(|&point| all[point]));
        let data = Observations::of(subset(&self.data.x)?, subset(&self.variances)?);
        if data.x.first() == data.x.last() {
            return if thinning > 1 { self.fit(trusted, 1) } else { Ok(None) };
        }
        let sites = Sites::new(&data, 2, 2)?;
        let pooled = Pooled::from_values(&data, &sites, subset(&self.values)?)?;
        let share = sites.range / self.range;
        let (penalty, at_sites) = Series::new(2, &pooled).quick_cubic()?;
        let mut curvatures = memory::zeros(trusted.len())?;
        let at_points =
            sites.groups().zip(at_sites).flat_map(|(points, [.., curvature, _])| points.map(move |_| curvature));
        for (point, curvature) in points.iter().zip(at_points) {
            curvatures[point - point % thinning..][..thinning].fill(curvature / (share * share));
        }
        Ok(Some((penalty * share.powi(3), curvatures)))
    }

    /// Trusts the points that are not far out, by the scatter of all trusted points or of those
    /// nearby, and then those that belong to a feature. Returns whether that calls for another look.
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
        let noise = limits.overall.max(self.least_scale);
        self.admit_continuations(misses, curvatures, noise, &mut verdicts)?;
        let is_open = could_sway(predictor, changes(trusted, &verdicts), noise, threshold);
        trusted.copy_from_slice(&verdicts);
        Ok(is_open)
    }
}
