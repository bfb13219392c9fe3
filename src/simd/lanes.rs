//! The vector operations that the kernels use, over any width and instruction set.

use crate::number::Number;

/// A vector of `f64`. The methods that make a vector ignore the value of `self`.
pub(crate) trait Lanes: Number {
    /// 4 or 8.
    const LEN: usize;

    /// Four lanes, whatever the native width.
    type Four: Lanes;
    fn four(self) -> Self::Four;

    /// The first `LEN` elements.
    fn load(self, values: &[f64]) -> Self;
    fn gather(self, lane: impl FnMut(usize) -> f64) -> Self;
    fn lanes(&self) -> &[f64];

    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Like `max`, but `other` wherever `self` is NaN.
    fn max_or(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    fn sum(self) -> f64;

    /// Whether `lower <= self < upper` in every lane.
    fn within(self, lower: Self, upper: Self) -> bool;

    /// For positive normal numbers: a fraction in [1, 2) and the power of two that restores them.
    fn split_exponent(self) -> (Self, Self);

    /// The bits less those of `base`, which is no greater, and shifted down. They are not meant as a number.
    fn bits_above(self, base: f64, shift: u32) -> Self;

    /// Like `load`, with `fill` where `values` runs out.
    #[inline(always)]
    fn load_padded(self, values: &[f64], fill: f64) -> Self {
        if values.len() >= Self::LEN {
            return self.load(values);
        }
        self.gather(
            #[inline(always)]
            |lane| values.get(lane).copied().unwrap_or(fill),
        )
    }

    #[inline(always)]
    fn to_array<const LEN: usize>(self) -> [f64; LEN] {
        let mut array = [0.0; LEN];
        self.store(&mut array);
        array
    }

    #[inline(always)]
    fn store(self, out: &mut [f64]) {
        out[..Self::LEN].copy_from_slice(self.lanes());
    }
}
