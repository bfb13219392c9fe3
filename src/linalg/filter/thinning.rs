//! A chain with far fewer sites that has nearly the same smoothing spline, for heavy enough penalties.
//!
//! Each bin of neighbouring sites becomes the two nodes of the Gaussian quadrature for its weights,
//! with the values of its least-squares line. That keeps the residual of any straight curve. With `w`
//! the bin's width and `b` the spline's bandwidth there, what is lost is about `(w / b)^4 / 720` of the
//! penalty term.

use super::Chain;
use crate::error::Result;
use crate::memory;

/// A broken line is too rough within a bin.
pub(crate) const FEWEST_STATES: usize = 2;

/// Fewer sites in a bin are kept as they are.
const FEWEST_IN_BIN: usize = 3;

/// So are those whose spread, or one of whose nodes' weights, is a smaller share than rounding errors could be.
const LEAST_SHARE: f64 = 1e-6;

pub(crate) struct Thinned {
    pub gaps: Vec<f64>,
    pub variances: Vec<f64>,
    /// Empty if none were given.
    pub values: Vec<f64>,
    /// The weighted sum of squares about the bins' lines.
    pub scatter: f64,
}

/// The sums over a bin of the weight times each power of the position, and times the value and its product with that.
#[derive(Default)]
struct Moments {
    powers: [f64; 4],
    values: [f64; 2],
    width: f64,
}

/// Two positions with their variances, and a line's value at position 0 and its slope.
struct Quadrature {
    nodes: [(f64, f64); 2],
    line: [f64; 2],
}

impl Moments {
    #[inline(always)]
    fn add(&mut self, position: f64, weight: f64, value: f64) {
        let (first, square) = (weight * position, position * position);
        let terms = [weight, first, weight * square, first * square];
        (0..4).for_each(|power| self.powers[power] += terms[power]);
        self.values = [self.values[0] + weight * value, self.values[1] + first * value];
        self.width = position;
    }

    /// About the mean, the nodes are the roots of `t^2 - 2 lean t - spread`.
    #[inline(always)]
    fn quadrature(&self) -> Option<Quadrature> {
        let variance = 1.0 / self.powers[0];
        let [_, mean, square, cube] = self.powers.map(|sum| sum * variance);
        let spread = square - mean * mean;
        let (per_spread, level) = (1.0 / spread, self.values[0] * variance);
        let lean = 0.5 * (cube - mean * (square + 2.0 * spread)) * per_spread;
        let reach = (lean * lean + spread).sqrt();
        let (below, above) = (reach - lean, reach + lean);
        let slope = (self.values[1] * variance - mean * level) * per_spread;
        let factor = 2.0 * reach * variance * per_spread;
        let nodes = [((mean - below).max(0.0), factor * below), ((mean + above).min(self.width), factor * above)];
        let is_sound = spread > LEAST_SHARE * self.width * self.width && below.min(above) > LEAST_SHARE * reach;
        is_sound.then_some(Quadrature { nodes, line: [level - slope * mean, slope] })
    }
}

impl Thinned {
    /// Bins are as wide as `bandwidths` of the spline with this penalty, and leave both ends alone. None if
    /// more than half the sites would be left. So too for correlated noise. `values` may be empty.
    pub(crate) fn new(chain: Chain, values: &[f64], penalty: f64, bandwidths: f64) -> Result<Option<Self>> {
        if !chain.carries.is_empty() || chain.states < FEWEST_STATES {
            return Ok(None);
        }
        // The bandwidth to the power 2m is the penalty over the weight in a unit of x.
        let limit = penalty * bandwidths.powi(2 * chain.states as i32);
        match chain.states {
            2 => Self::of_bins(chain, values, |weight, width| weight * (width * width * width) <= limit),
            states => Self::of_bins(chain, values, |weight, width| {
                (1..states).fold(weight * width, |product, _| product * (width * width)) <= limit
            }),
        }
    }

    fn of_bins(chain: Chain, values: &[f64], fits: impl Fn(f64, f64) -> bool) -> Result<Option<Self>> {
        let (last, room) = (chain.variances.len() - 1, chain.variances.len() / 2);
        let (gaps, variances) = (&chain.gaps[..last], chain.variances);
        let value = |site: usize| values.get(site).copied().unwrap_or(0.0);
        // Room that is never used is never touched, and so costs nothing.
        let mut this = Self {
            gaps: memory::with_capacity(room + 3)?,
            variances: memory::with_capacity(room + 3)?,
            values: memory::with_capacity(values.len().min(room + 3))?,
            scatter: 0.0,
        };
        let keep = |this: &mut Self, gap: Option<f64>, variance: f64, value: f64| {
            this.gaps.extend(gap);
            this.variances.push(variance);
            this.values.extend((!values.is_empty()).then_some(value));
        };
        keep(&mut this, None, variances[0], value(0));
        // How far the last site that has been passed is beyond the last that has been kept.
        let (mut start, mut lag) = (1, 0.0);
        while start < last {
            let (mut moments, mut end, mut position, base) = (Moments::default(), start, 0.0, value(start));
            while end < last {
                let weight = 1.0 / variances[end];
                if !fits(moments.powers[0] + weight, position) {
                    break;
                }
                moments.add(position, weight, value(end) - base);
                (position, end) = (position + gaps[end], end + 1);
            }
            let quadrature = (end - start >= FEWEST_IN_BIN).then(|| moments.quadrature()).flatten();
            if this.variances.len() + if quadrature.is_some() { 2 } else { end - start } > room {
                return Ok(None);
            }
            if let Some(Quadrature { nodes: [(left, on_left), (right, on_right)], line: [level, slope] }) = quadrature {
                keep(&mut this, Some(lag + gaps[start - 1] + left), on_left, base + (level + slope * left));
                keep(&mut this, Some(right - left), on_right, base + (level + slope * right));
                lag = moments.width - right;
                // From the misses themselves, since for exact data a difference of sums would be all rounding error.
                let (mut position, mut scatter) = (0.0, 0.0);
                for site in start..end.min(values.len()) {
                    scatter += (values[site] - base - (level + slope * position)).powi(2) / variances[site];
                    position += gaps[site];
                }
                this.scatter += scatter;
            } else {
                for site in start..end {
                    keep(&mut this, Some(std::mem::take(&mut lag) + gaps[site - 1]), variances[site], value(site));
                }
            }
            start = end;
        }
        keep(&mut this, Some(lag + gaps[last - 1]), variances[last], value(last));
        this.gaps.extend(chain.gaps.get(last));
        Ok(Some(this))
    }

    pub(crate) fn chain<'a>(&'a self, original: Chain<'a>) -> Chain<'a> {
        Chain { gaps: &self.gaps, variances: &self.variances, ..original }
    }
}
