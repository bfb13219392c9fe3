//! Lets back in the points that continue their neighbours, where precise data turn too sharply for
//! one smooth curve: at a corner, a step, the foot of a peak or an end, or across a gap.

use super::Sample;
use crate::error::Result;
use crate::memory;

/// The polynomials through so many trusted points behind and ahead each make a guess.
const STENCILS: [(usize, usize); 6] = [(2, 0), (3, 0), (4, 0), (2, 1), (2, 2), (3, 3)];
const MOST_NODES: usize = 6;

/// A guess counts only if its own noise is so many times smaller than the miss that it might explain.
const CLEAR: f64 = 7.0;

/// A point is level with its neighbour if their difference, and twice the noise, are below this share of its miss.
const LEVEL: f64 = 0.25;

/// The curve could bend up to so many times as sharply as it does within so many trusted points, and
/// beyond the last of them, where it is forced straight, so many times more.
const SHARPER: f64 = 4.0;
const NEARBY: usize = 12;
const BEYOND: f64 = 3.0;

impl Sample<'_> {
    /// `curvatures` are those of the curve at the points that it was fitted to, and 0 at others.
    ///
    /// Sweeps both ways, so that each point let in can vouch for the next.
    pub(super) fn admit_continuations(
        &self,
        misses: &[f64],
        curvatures: &[f64],
        noise: f64,
        trusted: &mut [bool],
    ) -> Result<()> {
        let count = trusted.len();
        let (mut behind, mut ahead) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
        for backwards in [false, true] {
            let points = (0..count).map(|step| if backwards { count - 1 - step } else { step });
            behind.clear();
            ahead.extend(points.clone().rev().filter(|&point| trusted[point]));
            for point in points {
                if trusted[point] {
                    ahead.pop();
                }
                let sides = [&behind[..], &ahead];
                trusted[point] = trusted[point]
                    || misses[point].abs() <= self.reach(point, curvatures, noise, sides)
                    || self.continues(point, misses[point], noise, sides);
                behind.extend(trusted[point].then_some(point));
            }
        }
        Ok(())
    }

    /// How far from its course the curve could get by bending, between or beyond the nearest trusted points.
    fn reach(&self, point: usize, curvatures: &[f64], noise: f64, sides: [&[usize]; 2]) -> f64 {
        let nearby = sides.iter().flat_map(|side| side.iter().rev().take(NEARBY));
        let sharpest = nearby.map(|&other| curvatures[other].abs()).fold(0.0, f64::max);
        let distances =
            sides.map(|side| side.last().map(|&other| (self.data.x[other] - self.data.x[point]).abs() / self.range));
        let reach = 0.5
            * sharpest
            * match distances {
                [Some(behind), Some(ahead)] => behind * ahead,
                [Some(beyond), None] | [None, Some(beyond)] => BEYOND * beyond * beyond,
                [None, None] => 0.0,
            };
        // Only where that outweighs the noise does the spline's own error set the misses.
        reach * (reach / noise).min(SHARPER)
    }

    /// An outlier is further from every guess than they are from one another. The nearest trusted
    /// points come last on each side.
    fn continues(&self, point: usize, miss: f64, noise: f64, [behind, ahead]: [&[usize]; 2]) -> bool {
        let (mut lowest, mut highest, per_range) = (miss, miss, 1.0 / self.range);
        for (back, on) in STENCILS.into_iter().filter(|&(back, on)| back <= behind.len() && on <= ahead.len()) {
            // Each node's distance from the point, in units of the range, and its index.
            let mut nodes = [(0.0, 0); MOST_NODES];
            let chosen = behind[behind.len() - back..].iter().chain(&ahead[ahead.len() - on..]);
            for (node, &index) in nodes.iter_mut().zip(chosen) {
                *node = ((self.data.x[index] - self.data.x[point]) * per_range, index);
            }
            let (nodes, mut own_miss, mut variance) = (&nodes[..back + on], self.values[point], 0.0);
            for &(own, node) in nodes {
                let others = nodes.iter().filter(|other| other.1 != node);
                let (above, below) =
                    others.fold((1.0, 1.0), |(above, below), (other, _)| (above * other, below * (other - own)));
                let weight: f64 = above / below;
                own_miss -= weight * self.values[node];
                variance += weight * weight * self.variances[node];
            }
            if CLEAR * noise * variance.sqrt() <= miss.abs() {
                (lowest, highest) = (lowest.min(own_miss), highest.max(own_miss));
            }
        }
        // Beside a step, the level of the last point is the best guess.
        let is_level =
            |&last: &usize| (self.values[point] - self.values[last]).abs().max(2.0 * noise) <= LEVEL * miss.abs();
        lowest.max(-highest) <= highest - lowest || behind.last().is_some_and(is_level)
    }
}
