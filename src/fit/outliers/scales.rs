//! The scale of the misses while up to two thirds of them can be wild, and the trust that follows from it.

use crate::error::Result;
use crate::fit::quantile::size_quantile;
use crate::memory;
use crate::simd::{Kernel, Lanes, dispatch_narrow};

/// The scale comes from this quantile of the misses, which two thirds of outliers cannot spoil, and
/// its value for a standard normal deviate.
const LOW_SHARE: f64 = 1.0 / 3.0;
const LOW_DEVIATE: f64 = 0.4307;

/// Tukey's bisquare ends at so many scales, which is tight enough to shed outliers on one side.
const REACH: f64 = 3.0;

/// A guess at a quantile is corrected up to so many times, until its rank is off by no more than this share.
/// With fewer values than the third, that would take the exact rank.
const GUESSES: usize = 5;
const RANK_ERROR: f64 = 0.01;
const FEWEST_TO_GUESS: usize = 401;

pub(super) struct Scales {
    least: f64,
    /// The last quantile of all the scores.
    overall: f64,
    scratch: Vec<f64>,
}

impl Scales {
    pub(super) fn new(least: f64, count: usize) -> Result<Self> {
        Ok(Self { least, overall: 1.0, scratch: memory::with_capacity(count)? })
    }

    fn low_quantile(&mut self, values: impl Iterator<Item = f64>) -> f64 {
        self.scratch.clear();
        self.scratch.extend(values.map(f64::abs));
        size_quantile(&mut self.scratch, LOW_SHARE)
    }

    /// Counting is far quicker than selecting, and so near zero, the count grows about in proportion to the size.
    #[inline(always)]
    fn low_quantile_near(&mut self, values: &[f64], mut guess: f64) -> f64 {
        for _ in 0..if values.len() < FEWEST_TO_GUESS { 0 } else { GUESSES } {
            let shortfall = LOW_SHARE * values.len() as f64 / count_within(values, guess).max(1) as f64;
            if (shortfall - 1.0).abs() <= RANK_ERROR {
                return guess;
            }
            guess *= shortfall;
        }
        self.low_quantile(values.iter().copied())
    }

    /// The mean logarithm of the stretches' low quantiles.
    pub(super) fn rating(&mut self, misses: &[f64], precisions: &[f64], stretches: usize) -> f64 {
        let stretch = |index: usize| {
            let points = index * misses.len() / stretches..(index + 1) * misses.len() / stretches;
            let own = misses[points.clone()].iter().zip(&precisions[points]);
            self.low_quantile(own.map(|(miss, precision)| miss * precision)).max(self.least).ln()
        };
        (0..stretches).map(stretch).sum::<f64>() / stretches as f64
    }

    /// The scale is that of all the scores, or of the window about a point if that is larger. Returns the
    /// mean change in the trust.
    pub(super) fn reweigh(&mut self, scores: &[f64], window: usize, trust: &mut [f64]) -> f64 {
        dispatch_narrow(Reweighing { scales: self, scores, window: window.min(scores.len()), trust })
    }
}

#[inline(always)]
fn count_within(values: &[f64], size: f64) -> usize {
    let mut count = 0;
    for value in values {
        count += usize::from(value.abs() <= size);
    }
    count
}

struct Reweighing<'a> {
    scales: &'a mut Scales,
    scores: &'a [f64],
    window: usize,
    trust: &'a mut [f64],
}

impl Kernel for Reweighing<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> f64 {
        let Self { scales, scores, window, trust } = self;
        let overall = scales.low_quantile_near(scores, scales.overall).max(LOW_DEVIATE * scales.least);
        scales.overall = overall;
        let (stride, mut change) = (window.div_ceil(2), [0.0; 4]);
        for (block, trust) in trust.chunks_mut(stride).enumerate() {
            let nearby = &scores[(block * stride).saturating_sub(stride / 2).min(scores.len() - window)..][..window];
            let is_wider = count_within(nearby, overall) <= (LOW_SHARE * window as f64) as usize;
            let quantile = if is_wider { scales.low_quantile_near(nearby, overall) } else { overall };
            let (per_reach, own) = (LOW_DEVIATE / (REACH * quantile), &scores[block * stride..][..trust.len()]);
            let ((fours, rest), (own_fours, own_rest)) = (trust.as_chunks_mut::<4>(), own.as_chunks::<4>());
            for (trust, scores) in fours.iter_mut().zip(own_fours) {
                bisquare(scores, per_reach, trust, &mut change);
            }
            bisquare(own_rest, per_reach, rest, &mut change);
        }
        change.iter().sum::<f64>() / scores.len() as f64
    }
}

/// Adds each change in the trust to a sum of its own, so that none waits for another.
#[inline(always)]
fn bisquare(scores: &[f64], per_reach: f64, trust: &mut [f64], changes: &mut [f64; 4]) {
    for ((trust, score), change) in trust.iter_mut().zip(scores).zip(changes) {
        let before = std::mem::replace(trust, (1.0 - (score * per_reach).powi(2)).max(0.0).powi(2));
        *change += (*trust - before).abs();
    }
}
