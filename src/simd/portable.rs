//! The vector operations on plain arrays, for any CPU. The compiler vectorises what it can.

use super::{Kernel, Lanes};
use crate::number::Number;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy)]
pub(super) struct Portable<const LEN: usize>([f64; LEN]);

impl<const LEN: usize> Portable<LEN> {
    #[inline(never)]
    pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Self([0.0; LEN]))
    }

    #[inline]
    fn zip(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LEN {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! lanewise_operator {
    ($trait:ident, $method:ident) => {
        impl<const LEN: usize> $trait for Portable<LEN> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $trait::$method)
            }
        }
    };
}
lanewise_operator!(Add, add);
lanewise_operator!(Sub, sub);
lanewise_operator!(Mul, mul);

impl<const LEN: usize> Number for Portable<LEN> {
    #[inline]
    fn constant(self, value: f64) -> Self {
        Self([value; LEN])
    }

    #[inline]
    fn reciprocal(self) -> Self {
        Self(self.0.map(f64::recip))
    }
}

impl<const LEN: usize> Lanes for Portable<LEN> {
    const LEN: usize = LEN;
    type Four = Portable<4>;

    #[inline]
    fn four(self) -> Self::Four {
        Portable([0.0; 4])
    }

    #[inline]
    fn load(mut self, values: &[f64]) -> Self {
        self.0.copy_from_slice(&values[..LEN]);
        self
    }

    #[inline]
    fn gather(self, lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    #[inline]
    fn lanes(&self) -> &[f64] {
        &self.0
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        self.zip(other, |ours, theirs| if ours < theirs { ours } else { theirs })
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        self.zip(other, |ours, theirs| if ours > theirs { ours } else { theirs })
    }

    #[inline]
    fn max_or(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline]
    fn sqrt(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }

    #[inline]
    fn sum(self) -> f64 {
        self.0.iter().sum()
    }

    #[inline]
    fn within(self, lower: Self, upper: Self) -> bool {
        (0..LEN).fold(true, |all, lane| all & (lower.0[lane] <= self.0[lane]) & (self.0[lane] < upper.0[lane]))
    }

    #[inline]
    fn bits_above(self, base: f64, shift: u32) -> Self {
        Self(self.0.map(|value| f64::from_bits((value.to_bits() - base.to_bits()) >> shift)))
    }

    #[inline]
    fn split_exponent(self) -> (Self, Self) {
        let fraction = |value: f64| f64::from_bits((value.to_bits() << 12 >> 12) | 1f64.to_bits());
        (Self(self.0.map(fraction)), Self(self.0.map(|value| f64::from((value.to_bits() >> 52) as i32 - 1023))))
    }
}
