//! Turns a fuzzer's bytes into arguments: mostly plausible, so that calls get past their checks, but
//! able to be anything.

pub struct Input<'a>(pub &'a [u8]);

const EXTREMES: [f64; 16] = [
    f64::NAN,
    f64::INFINITY,
    f64::MAX,
    1e300,
    1e154,
    1e100,
    3e38,
    1e30,
    1e16,
    1.7e9,
    1e-16,
    1e-40,
    1e-154,
    1e-300,
    5e-324,
    0.0,
];

impl Input<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    /// Usually `likely`.
    pub fn integer(&mut self, likely: usize) -> i32 {
        if self.one_in(32) {
            [0, -1, 1, 26, i32::MIN, i32::MAX, likely as i32 + 1][self.below(7)]
        } else {
            likely as i32
        }
    }

    /// Usually `likely`, and never above it, so that an array of that length stays honest.
    pub fn length(&mut self, likely: usize) -> i32 {
        self.integer(likely).min(likely as i32)
    }

    pub fn number(&mut self) -> f64 {
        match self.byte() {
            255 => f64::from_le_bytes(std::array::from_fn(|_| self.byte())),
            tag @ 224.. => EXTREMES[self.below(16)] * if tag % 4 == 0 { -1.0 } else { 1.0 },
            tag @ 192.. => 2f64.powi(i32::from(tag) - 208),
            tag => f64::from(tag) / 16.0,
        }
    }

    fn spoiled(&mut self, mut values: Vec<f64>) -> Vec<f64> {
        let (scale, shift) =
            (if self.one_in(4) { self.number() } else { 1.0 }, if self.one_in(8) { self.number() } else { 0.0 });
        values.iter_mut().for_each(|value| *value = *value * scale + shift);
        while !values.is_empty() && self.one_in(6) {
            let index = self.below(values.len());
            values[index] = self.number();
        }
        values
    }

    pub fn values(&mut self, len: usize) -> Vec<f64> {
        let values = (0..len).map(|_| f64::from(self.byte() as i8) / 64.0).collect();
        self.spoiled(values)
    }

    pub fn positive(&mut self, len: usize) -> Vec<f64> {
        let spread = [0.0, 0.01, 0.1, 0.5][self.below(4)];
        let values = (0..len)
            .map(|_| if spread == 0.0 { 1.0 } else { (spread * f64::from(self.byte() as i8)).exp2() })
            .collect();
        self.spoiled(values)
    }

    /// From 0 to 1 before it is spoiled, sometimes with ties.
    pub fn increasing(&mut self, len: usize) -> Vec<f64> {
        let (spread, ties, mut total) = ([0.0, 0.01, 0.05, 0.2][self.below(4)], self.one_in(4), 0.0);
        let mut values = vec![0.0; len];
        for value in values.iter_mut().skip(1) {
            let step = self.byte();
            total += if ties && step % 4 == 3 { 0.0 } else { (-spread * f64::from(step)).exp2() };
            *value = total;
        }
        self.spoiled(values.iter().map(|value| value / total.max(1e-30)).collect())
    }
}
