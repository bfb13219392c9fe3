//! Predicts the points from pooled neighbours, which is quicker and as good where the curve is stiff.

use super::prediction::{Estimates, Predictor, Track};
use crate::error::Result;
use crate::memory;

/// Runs of neighbouring points. To the other runs, each is one reading at its centre of weight.
pub(super) struct Bins {
    /// The first point of each, and then the number of points.
    starts: Vec<usize>,
    /// How far each point is from the first of its bin.
    offsets: Vec<f64>,
    /// Room for the bins' centres, readings and estimates.
    columns: Vec<f64>,
}

const COLUMNS: usize = 8;

/// Among crowded points the curve bends more sharply, so a bin has at most so many times the points of an even one.
const MOST_CROWDING: f64 = 2.0;

impl Bins {
    /// `gaps` lead to each point from the one before. None if bins of this width would not halve the work.
    pub(super) fn new(gaps: &[f64], width: f64) -> Result<Option<Self>> {
        let (mut starts, mut offsets) = (memory::filled(0, gaps.len() + 1)?, memory::zeros(gaps.len())?);
        let (mut count, mut offset, most) = (1, 0.0, (MOST_CROWDING * width * gaps.len() as f64).ceil() as usize);
        for point in 1..gaps.len() {
            offset += gaps[point];
            if offset > width || point - starts[count - 1] >= most {
                (starts[count], count, offset) = (point, count + 1, 0.0);
            }
            offsets[point] = offset;
        }
        if 2 * count > gaps.len() {
            return Ok(None);
        }
        starts[count] = gaps.len();
        starts.truncate(count + 1);
        Ok(Some(Self { starts, offsets, columns: memory::filled(1.0, COLUMNS * count)? }))
    }

    /// Like [`Predictor::predict`]. `precisions` are one over the points' standard deviations.
    pub(super) fn predict(&mut self, predictor: &mut Predictor, penalty: f64, trust: &[f64], precisions: &[f64]) {
        let (count, all) = (self.starts.len() - 1, predictor.track);
        let mut columns = self.columns.chunks_exact_mut(count);
        let [centres, gaps, values, ones, weights, levels, variances, slopes] =
            [(); COLUMNS].map(|()| columns.next().unwrap_or_default());
        // From the last centre to the last point of its bin.
        let mut lag = 0.0;
        for (bin, ends) in self.starts.windows(2).enumerate() {
            let (points, [mut total, mut moment, mut sum]) = (ends[0]..ends[1], [0.0; 3]);
            let (offsets, own) = (&self.offsets[points.clone()], &all.values[points.clone()]);
            let terms = trust[points.clone()].iter().zip(&precisions[points]).zip(offsets.iter().zip(own));
            for ((trust, precision), (offset, value)) in terms {
                let weight = trust * precision * precision;
                (total, moment, sum) = (total + weight, moment + weight * offset, sum + weight * value);
            }
            let (last, per_total) = (offsets[offsets.len() - 1], if total > 0.0 { 1.0 / total } else { 0.0 });
            (centres[bin], values[bin], weights[bin]) = ((moment * per_total).min(last), sum * per_total, total);
            (gaps[bin], lag) = (lag + all.gaps[ends[0]] + centres[bin], last - centres[bin]);
        }
        let pooled = Track { gaps, values, variances: ones };
        pooled.cross(penalty, weights, &mut predictor.waiting, Estimates { levels, variances, slopes });
        // The rest of a point's own bin then corrects the level, as one more reading.
        for (bin, ends) in self.starts.windows(2).enumerate() {
            let (points, pull) = (ends[0]..ends[1], weights[bin] * (values[bin] - levels[bin]));
            let out = predictor.misses[points.clone()].iter_mut().zip(&mut predictor.scores[points.clone()]);
            let own = trust[points.clone()].iter().zip(&precisions[points.clone()]);
            let given = self.offsets[points.clone()].iter().zip(&all.values[points]);
            for (((level, variance), (trust, precision)), (offset, value)) in out.zip(own).zip(given) {
                let (weight, line) =
                    (trust * precision * precision, levels[bin] + slopes[bin] * (offset - centres[bin]));
                let gain = variances[bin] / (penalty + variances[bin] * (weights[bin] - weight));
                (*level, *variance) = (line + gain * (pull - weight * (value - line)), gain * penalty);
            }
        }
        predictor.compare(penalty);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_predict_a_line_exactly_and_a_stiff_curve_nearly_as_the_points_do() {
        let (mut rng, count, width) = (fastrand::Rng::with_seed(1), 2000, 0.02f64);
        let gaps: Vec<f64> = (0..count).map(|_| 2.0 * rng.f64() / count as f64).collect();
        let x: Vec<f64> = gaps.iter().scan(0.0, |x, gap| Some(std::mem::replace(x, *x + gap) + gap)).collect();
        let precisions: Vec<f64> = (0..count).map(|_| 0.5 + rng.f64()).collect();
        let variances: Vec<f64> = precisions.iter().map(|precision| precision.powi(-2)).collect();
        let trust: Vec<f64> = (0..count).map(|point| rng.f64() * f64::from(!(900..930).contains(&point))).collect();
        let line: fn(f64) -> f64 = |x| 3.0 - 2.0 * x;
        // A bin's line leaves out the curvature over its width.
        for (curve, tolerance) in [(line, 1e-12), (|x| (5.0 * x).sin(), 25.0 * (width / 4.0).powi(2))] {
            let values: Vec<f64> = x.iter().map(|&x| curve(x)).collect();
            let mut predictor = Predictor::new(Track { gaps: &gaps, values: &values, variances: &variances }).unwrap();
            let penalty = 0.5 * count as f64 * width.powi(4);
            predictor.predict(penalty, &trust);
            let exact = predictor.misses.clone();
            Bins::new(&gaps, width / 4.0).unwrap().unwrap().predict(&mut predictor, penalty, &trust, &precisions);
            // The ends are extrapolated from a bin further off.
            assert!((100..count - 100).all(|point| (predictor.misses[point] - exact[point]).abs() < tolerance));
        }
    }
}
