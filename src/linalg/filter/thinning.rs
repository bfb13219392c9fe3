//! A chain with far fewer sites that has nearly the same smoothing spline, for heavy enough penalties.
//!
//! Each bin of neighbouring sites becomes the two nodes of the Gaussian quadrature for its weights,
//! with the values of its least-squares line. That keeps the residual of any straight curve. With `w`
//! the bin's width and `b` the spline's bandwidth there, what is lost is about `(w / b)^4 / 720` of the
//! penalty term.

use super::Chain;
use crate::error::Result;
use crate::memory;
use crate::number::Number;
use crate::simd::{Kernel, Lanes, Scalar, dispatch_narrow};

/// A broken line is too rough within a bin.
pub(crate) const FEWEST_STATES: usize = 2;

/// Fewer sites in a bin are kept as they are.
const FEWEST_IN_BIN: usize = 3;

/// However heavy the penalty, the polynomial that it leaves free needs many bins. So each has at most this
/// share of the sites, or so many if that is more.
const SHARE_IN_BIN: usize = 100;
const ALWAYS_IN_BIN: usize = 16;

/// A smaller share could be a rounding error: of a bin's spread, of its weight on one node, or of its scatter.
const LEAST_SHARE: f64 = 1e-6;

/// Bins are finished so many at a time, so that their divisions overlap.
const BATCH: usize = 32;

pub(crate) struct Thinned {
    pub gaps: Vec<f64>,
    pub variances: Vec<f64>,
    /// Zeros if none were given.
    pub values: Vec<f64>,
    /// The weighted sum of squares about the bins' lines.
    pub scatter: f64,
}

/// Neighbouring sites, with positions and values measured from those of the first.
#[derive(Clone, Copy, Default)]
struct Bin {
    start: usize,
    end: usize,
    width: f64,
    /// The weighted sums of each power of the position, and of the value times 1, the position and itself.
    powers: [f64; 4],
    values: [f64; 3],
}

/// Two positions with their variances; a line's value at position 0, and its slope; and the scatter about it.
#[derive(Clone, Copy, Default)]
struct Quadrature {
    nodes: [(f64, f64); 2],
    line: [f64; 2],
    scatter: f64,
    is_sound: bool,
}

impl Bin {
    /// About the mean, the nodes are the roots of `t^2 - 2 lean t - spread`.
    #[inline(always)]
    fn quadrature(&self) -> Quadrature {
        let variance = 1.0 / self.powers[0];
        let [mean, square, cube] = [self.powers[1] * variance, self.powers[2] * variance, self.powers[3] * variance];
        let spread = square - mean * mean;
        let (per_spread, level) = (1.0 / spread, self.values[0] * variance);
        let lean = 0.5 * (cube - mean * (square + 2.0 * spread)) * per_spread;
        let reach = (lean * lean + spread).sqrt();
        let (below, above, tilt) = (reach - lean, reach + lean, self.values[1] - mean * self.values[0]);
        let (slope, factor) = (tilt * variance * per_spread, 2.0 * reach * variance * per_spread);
        let (left, right) = (mean - below, mean + above);
        let is_inside = (0.0 <= left) & (right <= self.width) & (spread > LEAST_SHARE * self.width * self.width);
        Quadrature {
            nodes: [(left, factor * below), (right, factor * above)],
            line: [level - slope * mean, slope],
            scatter: self.values[2] - level * self.values[0] - slope * tilt,
            is_sound: is_inside & (lean.abs() < (1.0 - LEAST_SHARE) * reach) & (self.end - self.start >= FEWEST_IN_BIN),
        }
    }
}

impl Thinned {
    /// Bins are as wide as `bandwidths` of the spline with this penalty, and leave both ends alone. None if
    /// more than half the sites would be left, or the noise is correlated. `values` may be empty.
    pub(crate) fn new(chain: Chain, values: &[f64], penalty: f64, bandwidths: f64) -> Result<Option<Self>> {
        if !chain.carries.is_empty() || chain.states < FEWEST_STATES {
            return Ok(None);
        }
        // The bandwidth to the power 2m is the penalty over the weight in a unit of x.
        dispatch_narrow(Thinning { chain, values, limit: penalty * bandwidths.powi(2 * chain.states as i32) })
    }

    pub(crate) fn chain<'a>(&'a self, original: Chain<'a>) -> Chain<'a> {
        Chain { gaps: &self.gaps, variances: &self.variances, ..original }
    }

    #[inline(always)]
    fn keep(&mut self, gap: f64, variance: f64, value: f64) {
        self.gaps.push(gap);
        self.variances.push(variance);
        self.values.push(value);
    }
}

struct Thinning<'a> {
    chain: Chain<'a>,
    values: &'a [f64],
    /// On a bin's weight times its width to the power `2m - 1`.
    limit: f64,
}

impl Thinning<'_> {
    #[inline(always)]
    fn value(&self, site: usize) -> f64 {
        self.values.get(site).copied().unwrap_or(0.0)
    }

    /// The widest that starts there. It has at least one site.
    #[inline(always)]
    fn bin<L: Lanes>(&self, start: usize, states: usize) -> Bin {
        let (sites, base, zero) = (self.chain.variances.len(), self.value(start), Scalar::<L>::new(0.0));
        let last = (sites - 1).min(start + (sites / SHARE_IN_BIN).max(ALWAYS_IN_BIN));
        let (mut powers, mut values, mut position, mut width, mut end) = ([zero; 4], [zero; 3], zero, 0.0, start);
        for (&variance, &gap) in self.chain.variances[start..last].iter().zip(&self.chain.gaps[start..last]) {
            let (weight, square) = (Scalar::new(variance).reciprocal(), position * position);
            let total = powers[0] + weight;
            if (1..states).fold(total * position, |product, _| product * square).0 > self.limit {
                break;
            }
            let (first, value) = (weight * position, Scalar::new(self.value(end) - base));
            powers =
                [total, powers[1] + first, weight.times_plus(square, powers[2]), first.times_plus(square, powers[3])];
            let weighted = weight * value;
            values = [values[0] + weighted, first.times_plus(value, values[1]), weighted.times_plus(value, values[2])];
            (width, position, end) = (position.0, position.shifted(gap), end + 1);
        }
        Bin { start, end, width, powers: powers.map(|sum| sum.0), values: values.map(|sum| sum.0) }
    }

    /// From the misses themselves, for data so exact that a difference of sums would be mostly rounding error.
    fn scatter(&self, bin: &Bin, [level, slope]: [f64; 2]) -> f64 {
        let (mut position, mut scatter) = (0.0, 0.0);
        for site in bin.start..bin.end {
            let miss = self.values[site] - self.values[bin.start] - (level + slope * position);
            scatter += miss * miss / self.chain.variances[site];
            position += self.chain.gaps[site];
        }
        scatter
    }
}

impl Kernel for Thinning<'_> {
    type Output = Result<Option<Thinned>>;

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> Self::Output {
        let Chain { gaps, variances, states, .. } = self.chain;
        let (last, room) = (variances.len() - 1, variances.len() / 2);
        // Room that is never used is never touched, and so costs nothing.
        let array = || memory::with_capacity(room + 3);
        let mut out = Thinned { gaps: array()?, variances: array()?, values: array()?, scatter: 0.0 };
        out.variances.push(variances[0]);
        out.values.push(self.value(0));
        let (mut bins, mut quadratures) = ([Bin::default(); BATCH], [Quadrature::default(); BATCH]);
        // How far the last site that has been passed is beyond the last that has been kept.
        let (mut next, mut lag) = (1, 0.0);
        while next < last {
            let mut count = 0;
            while next < last && count < BATCH {
                bins[count] = if states == 2 { self.bin::<L>(next, 2) } else { self.bin::<L>(next, states) };
                (next, count) = (bins[count].end, count + 1);
            }
            for index in 0..count {
                quadratures[index] = bins[index].quadrature();
            }
            for (bin, &Quadrature { nodes, line, scatter, is_sound }) in bins[..count].iter().zip(&quadratures) {
                if out.variances.len() + if is_sound { 2 } else { bin.end - bin.start } > room {
                    return Ok(None);
                }
                if !is_sound {
                    for site in bin.start..bin.end {
                        out.keep(std::mem::take(&mut lag) + gaps[site - 1], variances[site], self.value(site));
                    }
                    continue;
                }
                let ([(left, on_left), (right, on_right)], base) = (nodes, self.value(bin.start));
                out.keep(lag + gaps[bin.start - 1] + left, on_left, base + (line[0] + line[1] * left));
                out.keep(right - left, on_right, base + (line[0] + line[1] * right));
                out.scatter += if scatter < LEAST_SHARE * bin.values[2] { self.scatter(bin, line) } else { scatter };
                lag = bin.width - right;
            }
        }
        out.keep(lag + gaps[last - 1], variances[last], self.value(last));
        out.gaps.extend(gaps.get(last));
        Ok(Some(out))
    }
}
