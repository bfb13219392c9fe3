//! The logarithm of a product that would overflow, in each lane.

use crate::simd::{Kernel, Lanes, dispatch_narrow};

#[derive(Clone, Copy)]
pub(super) struct LogProduct<L> {
    fraction: L,
    exponent: L,
}

impl<L: Lanes> LogProduct<L> {
    #[inline(always)]
    pub(super) fn new(zero: L) -> Self {
        Self { fraction: zero.constant(1.0), exponent: zero }
    }

    #[inline(always)]
    pub(super) fn include(&mut self, factor: L) {
        let (fraction, exponent) = (self.fraction * factor).split_exponent();
        *self = Self { fraction, exponent: self.exponent + exponent };
    }

    #[inline(always)]
    pub(super) fn logarithms<const LEN: usize>(self) -> [f64; LEN] {
        let (fractions, exponents) = (self.fraction.to_array::<LEN>(), self.exponent.to_array::<LEN>());
        std::array::from_fn(|lane| fractions[lane].ln() + exponents[lane] * std::f64::consts::LN_2)
    }
}

/// Of positive normal numbers.
pub(super) fn sum_of_logarithms(factors: &[f64]) -> f64 {
    struct Factors<'a>(&'a [f64]);
    impl Kernel for Factors<'_> {
        type Output = [f64; 4];

        #[inline(always)]
        fn run<L: Lanes>(self, zero: L) -> [f64; 4] {
            let mut product = LogProduct::new(zero);
            for factors in self.0.chunks(L::LEN) {
                product.include(zero.load_padded(factors, 1.0));
            }
            product.logarithms()
        }
    }
    dispatch_narrow(Factors(factors)).iter().sum()
}
