//! Tells rows that were copied, as by a bootstrap or a careless merge, from true replicates.
//!
//! A copy says nothing about the noise, and counted as a replicate it would say that there is none.
//! But replicates can be equal too, if they are counts or are rounded.

use crate::error::Result;
use crate::memory;

/// Equal pairs are copies if they are so many times as common as rounding would make them.
const BEYOND_CHANCE: f64 = 3.0;

/// The number of points that repeat another. x is sorted.
pub(crate) fn count(x: &[f64], y: &[f64]) -> Result<usize> {
    let (mut tied, mut start, mut repeats) = (Vec::new(), 0, 0);
    let (mut pairs, mut equal_pairs, mut resolution) = (0.0, 0.0, f64::INFINITY);
    // Over the sites whose values vary: their pairs, and those over their standard deviation.
    let (mut varied_pairs, mut density) = (0.0, 0.0);
    let pairs_among = |values: &[f64]| 0.5 * values.len() as f64 * (values.len() as f64 - 1.0);
    for site in x.chunk_by(|a, b| a == b) {
        let points = start..start + site.len();
        start = points.end;
        if site.len() == 1 {
            continue;
        }
        tied.clear();
        y[points].iter().try_for_each(|&value| memory::push(&mut tied, value))?;
        tied.sort_unstable_by(f64::total_cmp);
        pairs += pairs_among(&tied);
        for equal in tied.chunk_by(|a, b| a == b) {
            repeats += equal.len() - 1;
            equal_pairs += pairs_among(equal);
        }
        let steps = tied.windows(2).map(|pair| pair[1] - pair[0]);
        resolution = steps.filter(|&step| step > 0.0).fold(resolution, f64::min);
        if tied.first() != tied.last() {
            let mean = tied.iter().sum::<f64>() / tied.len() as f64;
            let squares: f64 = tied.iter().map(|value| (value - mean).powi(2)).sum();
            varied_pairs += pairs_among(&tied);
            density += pairs_among(&tied) / (squares / (tied.len() - 1) as f64).sqrt();
        }
    }
    // Two normal deviates round to the same value with about this probability.
    let chance = resolution * density / varied_pairs / (2.0 * std::f64::consts::PI.sqrt());
    Ok(if equal_pairs <= BEYOND_CHANCE * chance * pairs { 0 } else { repeats })
}
