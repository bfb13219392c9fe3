//! Cuts a spline's domain into buckets that seldom hold two edges, so that a search is one look-up.

use crate::number::Number;

/// Enough that a bucket seldom holds two edges, unless the knots cluster.
const BUCKETS_PER_PIECE: usize = 4;

/// Entries of the table that are written at once, whether or not so many are due.
const STROKE: usize = 8;

/// The pieces on which a grid is tried. With fewer than twice as many, any search is short.
const SAMPLES: usize = 32;

/// Adding this leaves the nearest integer in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// A point's bucket is in the bits of `(x - lower) * density + bias`. With a large bias the buckets are
/// even. With a bias of 1 they grow with the distance from `lower`, as the knots of many tables do.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub lower: f64,
    pub upper: f64,
    pub density: f64,
    pub bias: f64,
    pub shift: u32,
}

impl Grid {
    /// The length of the table of buckets.
    pub(super) fn table_len(pieces: usize) -> usize {
        BUCKETS_PER_PIECE * pieces + 2 + STROKE
    }

    /// For pieces with these left ends.
    pub(super) fn new(lefts: &[f64], upper: f64) -> Self {
        let (lower, count) = (lefts[0], BUCKETS_PER_PIECE * lefts.len());
        let density = (count as f64 / (upper - lower)).min(f64::MAX);
        let even = Self { lower, upper, density, bias: ROUNDER, shift: 0 };
        if lefts.len() < 2 * SAMPLES || even.crowding(lefts) < SAMPLES / 4 {
            return even;
        }
        let growing = |even_up_to: f64| {
            let unshifted = Self { density: 1.0 / (even_up_to - lower), bias: 1.0, ..even };
            let last = unshifted.position(upper);
            let shift = (0..u64::BITS).find(|shift| (last.to_bits() - 1f64.to_bits()) >> shift <= count as u64)?;
            last.is_finite().then_some(Self { shift, ..unshifted })
        };
        let others = [1, lefts.len() / 16, lefts.len() / 4].into_iter().filter_map(|piece| growing(lefts[piece]));
        [even].into_iter().chain(others).min_by_key(|grid| grid.crowding(lefts)).unwrap_or(even)
    }

    /// How many of the sampled pieces lie within one bucket.
    fn crowding(self, lefts: &[f64]) -> usize {
        let pairs = (0..SAMPLES).map(|sample| &lefts[(2 * sample + 1) * (lefts.len() - 1) / (2 * SAMPLES)..]);
        pairs.filter(|pair| self.bucket_within(pair[0]) == self.bucket_within(pair[1])).count()
    }

    /// Never decreases with `x`, rounding included, which is all that the search relies on.
    #[inline(always)]
    pub(super) fn position<N: Number>(self, x: N) -> N {
        x.shifted(-self.lower).scaled(self.density).shifted(self.bias)
    }

    /// For a point of the domain.
    #[inline(always)]
    pub(super) fn bucket_within(self, x: f64) -> usize {
        self.position(x).to_bits().wrapping_sub(self.bias.to_bits()).wrapping_shr(self.shift) as usize
    }

    #[inline(always)]
    pub(super) fn bucket(self, x: f64) -> usize {
        let above = if x > self.lower { x } else { self.lower };
        self.bucket_within(if above < self.upper { above } else { self.upper })
    }

    /// Gives each bucket the number of edges in those before it. The edges are `lefts`, and the upper end.
    pub(super) fn fill(self, lefts: &[f64], buckets: &mut [u32]) {
        let mut next = 0;
        let mut pass = |edge: f64, passed: usize| {
            let end = self.bucket_within(edge) + 1;
            buckets[next..next + STROKE].fill(passed as u32);
            if end > next + STROKE {
                buckets[next..end].fill(passed as u32);
            }
            next = end;
        };
        lefts.iter().enumerate().for_each(|(passed, &edge)| pass(edge, passed));
        pass(self.upper, lefts.len());
        buckets[next..].fill(lefts.len() as u32 + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithmic_knots_get_a_bucket_each() {
        let lefts: Vec<f64> = (0..1000).map(|step| 1e-9 * 1.03f64.powi(step)).collect();
        let grid = Grid::new(&lefts, 1.03 * lefts[999]);
        let shared = lefts.windows(2).filter(|pair| grid.bucket(pair[0]) == grid.bucket(pair[1])).count();
        assert!(shared < 50 && grid.bucket(f64::MAX) + 2 + STROKE <= Grid::table_len(1000), "{shared}");
    }
}
