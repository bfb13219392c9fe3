//! Root finding in one variable, for functions that take four points at a time.

use crate::error::Result;
use crate::memory;

/// The points tried so far, in increasing order, each with its value.
#[derive(Default)]
struct Samples(Vec<(f64, f64)>);

impl Samples {
    fn add(&mut self, points: [f64; 4], values: [f64; 4]) -> Result<()> {
        points.into_iter().zip(values).try_for_each(|sample| memory::push(&mut self.0, sample))?;
        self.0.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.0.dedup_by_key(|sample| sample.0);
        Ok(())
    }
}

fn around(centre: f64, spacing: f64) -> [f64; 4] {
    [-1.5, -0.5, 0.5, 1.5].map(|step| centre + step * spacing)
}

fn between(low: f64, high: f64) -> [f64; 4] {
    around(low.midpoint(high), (high - low) / 5.0)
}

/// Where to look for a root.
pub(super) struct Range {
    pub least: f64,
    pub likely: (f64, f64),
    pub most: f64,
}

/// The root of an increasing function, to `tolerance` in the value; or the nearer end of the range.
pub(super) fn root(
    range: Range,
    tolerance: f64,
    mut function: impl FnMut([f64; 4]) -> Result<[f64; 4]>,
) -> Result<f64> {
    let (low, high) = range.likely;
    let mut points =
        [0.25, 0.5, 0.75, 1.0].map(|share| if share < 1.0 { low + share * (high - low) } else { range.most });
    let mut samples = Samples::default();
    let (mut last_width, mut stride) = (f64::INFINITY, (0.125 * (high - low)).max(1.0));
    loop {
        samples.add(points, function(points)?)?;
        let Some(above) = samples.0.iter().position(|sample| sample.1 > 0.0) else { return Ok(range.most) };
        let (high, at_high) = samples.0[above];
        if above == 0 {
            if high <= range.least {
                return Ok(range.least);
            }
            points = [1.0, 2.0, 3.0, 4.0].map(|steps| (high - steps * stride).max(range.least));
            stride *= 3.0;
            continue;
        }
        let (low, at_low) = samples.0[above - 1];
        let width = high - low;
        if at_high - at_low <= tolerance || width <= 1e-12 {
            return Ok(low - width * at_low / (at_high - at_low));
        }
        let nearest = &samples.0[above.saturating_sub(2).min(samples.0.len().saturating_sub(4))..];
        let (estimate, error) = inverse_interpolation(&nearest[..nearest.len().min(4)]);
        let is_credible = low <= estimate && estimate <= high && error < 0.1 * width && width < 4.0;
        if is_credible && error * (at_high - at_low) <= tolerance * width && width < 0.1 {
            return Ok(estimate);
        }
        // Even steps at least every other time bound the number of passes.
        points = if is_credible && width < 0.6 * last_width {
            around(estimate, error.max(1e-4 * width)).map(|point| point.clamp(low, high))
        } else if high == range.most && low < range.likely.1 - 1.0 {
            between(low, range.likely.1 + 0.25 * (range.likely.1 - low))
        } else {
            between(low, high)
        };
        last_width = width;
    }
}

/// The same root, if it is close to a guess. That usually takes one call.
pub(super) fn root_near(
    mut guess: f64,
    tolerance: f64,
    mut function: impl FnMut([f64; 4]) -> Result<[f64; 4]>,
) -> Result<Option<f64>> {
    /// Between the samples of each call: short enough for a cubic to reach the tolerance, and long enough to hold the root.
    const SPACINGS: [f64; 4] = [4e-3, 5e-4, 5e-4, 1e-4];
    for spacing in SPACINGS {
        let points = around(guess, spacing);
        let values = function(points)?;
        let (estimate, error) = inverse_interpolation(&std::array::from_fn::<_, 4, _>(|at| (points[at], values[at])));
        if !(values.is_sorted() && (estimate - guess).abs() < 1.0) {
            break;
        }
        if (points[0]..=points[3]).contains(&estimate) && error * (values[2] - values[1]) <= tolerance * spacing {
            return Ok(Some(estimate));
        }
        guess = estimate;
    }
    Ok(None)
}

/// Neville's scheme for the point whose value is zero, and how much its last step could matter.
fn inverse_interpolation(samples: &[(f64, f64)]) -> (f64, f64) {
    let mut estimates = [0.0; 4];
    estimates.iter_mut().zip(samples).for_each(|(estimate, sample)| *estimate = sample.0);
    let mut error = f64::INFINITY;
    for span in 1..samples.len() {
        error = 0.5 * (estimates[1] - estimates[0]).abs();
        for index in 0..samples.len() - span {
            let (first, last) = (samples[index].1, samples[index + span].1);
            estimates[index] += (estimates[index + 1] - estimates[index]) * first / (first - last);
        }
    }
    (estimates[0], error)
}
