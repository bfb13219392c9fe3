//! The vector operations in a CPU's own registers.

use super::{Kernel, Lanes};
use crate::number::Number;
use fearless_simd::{Simd, SimdFloat, SimdFrom, SimdMask, f64x4};
use std::marker::PhantomData;
use std::ops::{Add, Mul, Sub};

#[inline]
pub(super) fn run<S: Simd, V: SimdFloat<S, Element = f64>, K: Kernel>(token: S, kernel: K) -> K::Output {
    token.vectorize(
        #[inline(always)]
        || kernel.run(Wide::new(V::splat(token, 0.0))),
    )
}

#[derive(Clone, Copy)]
struct Wide<S, V>(V, PhantomData<S>);

impl<S: Simd, V: SimdFloat<S, Element = f64>> Wide<S, V> {
    #[inline(always)]
    fn new(vector: V) -> Self {
        Self(vector, PhantomData)
    }
}

macro_rules! forward_operator {
    ($trait:ident, $method:ident) => {
        impl<S: Simd, V: SimdFloat<S, Element = f64>> $trait for Wide<S, V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new($trait::$method(self.0, other.0))
            }
        }
    };
}
forward_operator!(Add, add);
forward_operator!(Sub, sub);
forward_operator!(Mul, mul);

impl<S: Simd, V: SimdFloat<S, Element = f64>> Number for Wide<S, V> {
    const IS_NATIVE_VECTOR: bool = true;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::new(V::splat(self.0.token(), value))
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        Self::new(self.constant(1.0).0 / self.0)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        Self::new(self.0.mul_add(factor.0, addend.0))
    }
}

impl<S: Simd, V: SimdFloat<S, Element = f64>> Lanes for Wide<S, V> {
    const LEN: usize = V::LEN;
    type Four = Wide<S, f64x4<S>>;

    #[inline(always)]
    fn four(self) -> Self::Four {
        Wide::new(f64x4::simd_from(self.0.token(), 0.0))
    }

    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self::new(V::from_slice(self.0.token(), &values[..V::LEN]))
    }

    #[inline(always)]
    fn gather(self, lane: impl FnMut(usize) -> f64) -> Self {
        Self::new(V::from_fn(self.0.token(), lane))
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        self.0.as_slice()
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::new(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::new(self.0.max(other.0))
    }

    #[inline(always)]
    fn max_or(self, other: Self) -> Self {
        Self::new(self.0.max_precise(other.0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self::new(self.0.sqrt())
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.reduce_sum()
    }

    #[inline(always)]
    fn within(self, lower: Self, upper: Self) -> bool {
        (lower.0.simd_le(self.0) & self.0.simd_lt(upper.0)).all_true()
    }

    #[inline(always)]
    fn bits_above(self, base: f64, shift: u32) -> Self {
        Self::new(V::from_bits((self.0.to_bits() - self.constant(base).0.to_bits()) >> shift))
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        let (bits, one) = (self.0.to_bits(), self.constant(1.0).0.to_bits());
        let fraction = V::from_bits((bits << 12 >> 12) | one);
        // An integer placed in the low bits of 2^52 converts to a float by subtraction.
        let exponent = V::from_bits((bits >> 52) | self.constant(TWO_TO_52).0.to_bits());
        (Self::new(fraction), Self::new(exponent).shifted(-TWO_TO_52 - 1023.0))
    }
}
