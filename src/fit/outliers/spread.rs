//! How widely good points scatter: overall, nearby, and by their rounding.

use crate::error::Result;
use crate::fit::quantile::size_quantile;
use crate::memory;

/// The median size of a standard normal deviate.
const MEDIAN_DEVIATE: f64 = 0.6745;

/// A scale from `n` points is widened by this over `n`, much as Student's quantiles exceed the normal ones.
const FEW_POINTS: f64 = 5.0;

/// Where the noise is uneven, the scale is that of so many points on either side, less a factor for chance.
const STRETCH: usize = 15;
const BY_CHANCE: f64 = 1.25;

/// A large sample also has a scale for each of so many regions, of at least so many points.
const REGIONS: usize = 40;
const SMALLEST_REGION: usize = 200;

/// The step that readings come in, if they are counts or visibly rounded. Otherwise 0.
pub(super) fn resolution(y: &[f64]) -> Result<f64> {
    if !y.iter().all(|value| value.fract() == 0.0) && !may_repeat(y)? {
        return Ok(0.0);
    }
    let mut sorted = memory::copy(y)?;
    sorted.sort_unstable_by(f64::total_cmp);
    let levels = || sorted.chunk_by(|a, b| a == b).filter(|level| level.len() > 1);
    let step = levels().zip(levels().skip(1)).map(|(lower, upper)| upper[0] - lower[0]).fold(f64::INFINITY, f64::min);
    // Counts come in steps of 1, even if none are that close.
    let step = if y.iter().all(|value| value.fract() == 0.0) && levels().count() < 3 { 1.0 } else { step };
    let finest = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).fold(step, f64::min);
    Ok(if step.is_finite() { finest } else { 0.0 })
}

/// False only if all the values differ. A hash table shows that sooner than sorting does.
fn may_repeat(values: &[f64]) -> Result<bool> {
    /// A longer search is given up, so that no values can make the time quadratic.
    const MOST_PROBES: usize = 64;
    let slots = (2 * values.len()).next_power_of_two();
    // Each holds an index plus one.
    let mut table: Vec<u32> = memory::zeroed(slots + MOST_PROBES)?;
    for (number, value) in (1..).zip(values) {
        let home = scattered((value + 0.0).to_bits(), slots);
        let is_end = |slot: &&mut u32| **slot == 0 || values[**slot as usize - 1] == *value;
        match table[home..home + MOST_PROBES].iter_mut().find(is_end) {
            Some(slot) if *slot == 0 => *slot = number,
            _ => return Ok(true),
        }
    }
    Ok(false)
}

/// A number below `limit` that follows no pattern in the keys.
pub(super) fn scattered(key: u64, limit: usize) -> usize {
    /// 2^64 over the golden ratio.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = key.wrapping_mul(MIXER);
    ((u128::from((mixed ^ (mixed >> 32)).wrapping_mul(MIXER)) * limit as u128) >> 64) as usize
}

/// The scales by which a point's score is judged.
pub(super) struct Limits<'a> {
    /// Of the trusted points' scores, in order.
    sizes: &'a [f64],
    pub overall: f64,
    /// For each run of `region` sizes.
    regional: Vec<f64>,
    region: usize,
}

impl<'a> Limits<'a> {
    pub(super) fn new(sizes: &'a [f64]) -> Result<Self> {
        let (mut scratch, region) =
            (memory::copy(sizes)?, sizes.len().div_ceil((sizes.len() / SMALLEST_REGION).clamp(1, REGIONS)).max(1));
        let regional =
            memory::collect(scratch.chunks_mut(region).map(|sizes| size_quantile(sizes, 0.5) / MEDIAN_DEVIATE))?;
        let median = if sizes.is_empty() { 0.0 } else { size_quantile(&mut scratch, 0.5) };
        let overall = median / MEDIAN_DEVIATE * (1.0 + FEW_POINTS / sizes.len().max(1) as f64);
        Ok(Self { sizes, overall, regional, region })
    }

    /// Whether some scale reaches `size`, for a point that follows the trusted ones up to `before`
    /// and precedes those from `after` on.
    pub(super) fn admits(&self, size: f64, before: usize, after: usize) -> bool {
        if size <= self.overall
            || self.regional.get(before.saturating_sub(1) / self.region).is_some_and(|&scale| size <= scale)
        {
            return true;
        }
        let sides = [
            &self.sizes[before.saturating_sub(STRETCH)..before],
            &self.sizes[after..self.sizes.len().min(after + STRETCH)],
        ];
        let median = size * BY_CHANCE * MEDIAN_DEVIATE;
        sides.iter().any(|side| 2 * side.iter().filter(|&&size| size >= median).count() > side.len().max(STRETCH / 2))
    }
}
