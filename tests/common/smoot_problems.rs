//! Seeded random problems for SMOOT. The recorded outputs depend on this file staying as it is, so
//! it has a generator of its own and uses only arithmetic that rounds alike everywhere.

use super::legacy::{SmootProblem, SmootResult};
use super::{distance, largest};

/// SplitMix64.
struct Generator(u64);

impl Generator {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    fn pick(&mut self, choices: &[f64]) -> f64 {
        choices[self.below(choices.len())]
    }

    fn nearly_normal(&mut self) -> f64 {
        (0..12).map(|_| self.uniform()).sum::<f64>() - 6.0
    }
}

/// Degrees 2 to 7; even, uneven and clustered x; unequal weights; S from 0 to huge; XI and XE beyond
/// the data; N too small.
pub fn problem(seed: u64) -> SmootProblem {
    let random = &mut Generator(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
    let degree = 2 + random.below(6);
    let most_extra = random.pick(&[8.0, 60.0, 60.0, 400.0]);
    let count = 2 * degree + random.below(most_extra as usize);
    let (spacing, unit, start) = (random.below(3), random.pick(&[1.0, 1e-3, 50.0]), random.pick(&[0.0, -3.0, 1000.0]));
    let mut x = vec![start * unit];
    for _ in 1..count {
        let step = match spacing {
            0 => 1.0,
            1 => 0.1 + random.uniform(),
            _ => (0.5 + random.uniform()) * random.pick(&[0.01, 0.01, 0.01, 1.0]),
        };
        x.push(x[x.len() - 1] + step * unit);
    }
    let (range, waves, noise) = (x[count - 1] - x[0], 0.3 + 4.0 * random.uniform(), random.pick(&[1e-3, 0.03, 0.3]));
    let (size, spread) = (random.pick(&[1.0, 1e-4, 300.0]), random.pick(&[0.0, 2.0, 30.0]));
    let (y, w) = x
        .iter()
        .map(|&at| {
            let phase = ((at - x[0]) / range * waves).fract();
            let deviation = size * noise * (1.0 + spread * random.uniform() * random.uniform());
            let wave = 10.0 * phase * (1.0 - phase) * (1.0 - 2.0 * phase);
            (size * wave + deviation * random.nearly_normal(), 1.0 / (deviation * deviation))
        })
        .unzip();
    let s = count as f64 * random.pick(&[0.0, 1e-4, 0.1, 0.5, 0.8, 1.0, 1.0, 1.2, 2.0, 10.0, 1e3, 1e12]);
    let (xi, xe) =
        (x[0] - range * random.pick(&[0.0, 0.0, 0.05]), x[count - 1] + range * random.pick(&[0.0, 0.0, 0.05]));
    let n = if random.below(8) == 0 { 3 * degree - 1 + random.below(12) } else { count + degree + 1 };
    SmootProblem { x, y, w, xi, xe, k: degree as i32, s, n: n as i32 }
}

/// The largest difference between two results' curves, at the points and halfway between them, over
/// the range of the data or, if that is greater, of the expected curve. Infinite if IER, N or the
/// knots differ.
pub fn disagreement(problem: &SmootProblem, actual: &SmootResult, expected: &SmootResult) -> f64 {
    let (ours, theirs) = (&actual.spline, &expected.spline);
    if (actual.ier, actual.n, ours.t.len()) != (expected.ier, expected.n, theirs.t.len())
        || distance(&ours.t, &theirs.t) > 8.0 * f64::EPSILON * largest(&theirs.t)
    {
        return f64::INFINITY;
    }
    if theirs.c.is_empty() {
        return 0.0;
    }
    let points: Vec<f64> =
        problem.x.windows(2).map(|pair| pair[0].midpoint(pair[1])).chain(problem.x.iter().copied()).collect();
    let range = |values: &[f64]| {
        values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
    };
    let curve = theirs.values(&points);
    distance(&ours.values(&points), &curve) / range(&problem.y).max(range(&curve))
}
