//! Arithmetic that reads the same for a scalar, a vector, and either with a derivative attached.

use std::ops::{Add, Mul, Sub};

pub(crate) trait Number: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// Whether it is held in the CPU's vector registers.
    const IS_NATIVE_VECTOR: bool = false;

    /// A constant of the same type as `self`, whose own value is ignored.
    fn constant(self, value: f64) -> Self;

    fn reciprocal(self) -> Self;

    /// `self * factor + addend`, fused where the instruction set can.
    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }

    /// `self / (self + rest)`, given the reciprocal of that sum.
    #[inline(always)]
    fn share(self, _rest: Self, inverse_sum: Self) -> Self {
        self * inverse_sum
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * self.constant(factor)
    }

    #[inline(always)]
    fn scaled_plus(self, factor: f64, addend: Self) -> Self {
        self.times_plus(self.constant(factor), addend)
    }

    #[inline(always)]
    fn shifted(self, addend: f64) -> Self {
        self + self.constant(addend)
    }

    /// Zero instead of a number that has decayed so far that its square would be subnormal, and slow.
    #[inline(always)]
    fn flushed(self) -> Self {
        self.shifted(FLUSH).shifted(-FLUSH)
    }

    /// The rotation that adds `weight * leading^2` to a positive pivot.
    #[inline(always)]
    fn turn(pivot: Self, leading: Self, weight: Self) -> Turn<Self> {
        let weighted = weight * leading;
        let sum = weighted.times_plus(leading, pivot);
        let inverse = sum.reciprocal();
        let kept = pivot * inverse;
        Turn { leading, pivot: sum, kept, taken: weighted * inverse, weight: weight * kept }
    }
}

/// Adding and subtracting these leaves nothing below about 1e-116, and 1e-296.
const FLUSH: f64 = 1e-100;
const FLUSH_RATE: f64 = 1e-280;

/// A Givens rotation without square roots (Gentleman 1973), of an incoming row into a stored one.
#[derive(Clone, Copy)]
pub(crate) struct Turn<N> {
    leading: N,
    /// The stored row's new weight, and what is left of the incoming row's.
    pub pivot: N,
    pub weight: N,
    /// The factors of the two rows in the new stored one.
    kept: N,
    pub taken: N,
}

impl<N: Number> Turn<N> {
    /// One that changes neither row. `like` is any number of the type.
    #[inline(always)]
    pub(crate) fn idle(like: N) -> Self {
        let zero = like.constant(0.0);
        Self { leading: zero, pivot: zero, weight: zero, kept: like.constant(1.0), taken: zero }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, stored: &mut N, incoming: &mut N) {
        (*stored, *incoming) =
            (self.kept.times_plus(*stored, self.taken * *incoming), *incoming - self.leading * *stored);
    }

    #[inline(always)]
    pub(crate) fn apply_transposed(&self, stored: &mut N, incoming: &mut N) {
        (*stored, *incoming) =
            (self.kept * *stored - self.leading * *incoming, self.taken.times_plus(*stored, *incoming));
    }
}

impl Number for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

/// A value and its rate of change with one parameter (forward-mode differentiation).
#[derive(Clone, Copy)]
pub(crate) struct Dual<N> {
    pub value: N,
    pub rate: N,
}

impl<N: Number> Dual<N> {
    /// A quantity proportional to `exp(parameter)`.
    #[inline(always)]
    pub(crate) fn exponential(value: N) -> Self {
        Self { value, rate: value }
    }
}

impl<N: Number> Add for Dual<N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, rate: self.rate + other.rate }
    }
}

impl<N: Number> Sub for Dual<N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, rate: self.rate - other.rate }
    }
}

impl<N: Number> Mul for Dual<N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { value: self.value * other.value, rate: self.value.times_plus(other.rate, self.rate * other.value) }
    }
}

impl<N: Number> Number for Dual<N> {
    const IS_NATIVE_VECTOR: bool = N::IS_NATIVE_VECTOR;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self { value: self.value.constant(value), rate: self.value.constant(0.0) }
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        let value = self.value.reciprocal();
        Self { value, rate: value.scaled(-1.0) * (value * self.rate) }
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        Self {
            value: self.value.times_plus(factor.value, addend.value),
            rate: self.value.times_plus(factor.rate, self.rate.times_plus(factor.value, addend.rate)),
        }
    }

    /// The product rule would cancel where the share is close to 1.
    #[inline(always)]
    fn share(self, rest: Self, inverse_sum: Self) -> Self {
        let value = self.value * inverse_sum.value;
        Self { value, rate: (self.rate * (rest.value * inverse_sum.value) - value * rest.rate) * inverse_sum.value }
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self { value: self.value.scaled(factor), rate: self.rate.scaled(factor) }
    }

    #[inline(always)]
    fn scaled_plus(self, factor: f64, addend: Self) -> Self {
        Self { value: self.value.scaled_plus(factor, addend.value), rate: self.rate.scaled_plus(factor, addend.rate) }
    }

    #[inline(always)]
    fn shifted(self, addend: f64) -> Self {
        Self { value: self.value.shifted(addend), rate: self.rate }
    }

    /// A rate can rightly be far smaller than its value.
    #[inline(always)]
    fn flushed(self) -> Self {
        Self { value: self.value.flushed(), rate: self.rate.shifted(FLUSH_RATE).shifted(-FLUSH_RATE) }
    }

    /// The rates are rearranged so that none cancels when one row outweighs the other. For the
    /// weight left over that means differentiating `1 / left = 1 / weight + leading^2 / pivot`.
    #[inline(always)]
    fn turn(pivot: Self, leading: Self, weight: Self) -> Turn<Self> {
        let weighted = weight.value * leading.value;
        let sum = weighted.times_plus(leading.value, pivot.value);
        let inverse = sum.reciprocal();
        let (kept, taken) = (pivot.value * inverse, weighted * inverse);
        let (left, lost) = (weight.value * kept, taken * leading.value);
        let (by_weight, by_leading) = (weight.rate * leading.value, weight.value * leading.rate);
        let added = leading.value * (by_weight + by_leading + by_leading);
        let by_pivot = taken * pivot.rate;
        let left_rate = kept.times_plus(kept * weight.rate, taken * (by_pivot - (left + left) * leading.rate));
        Turn {
            leading,
            pivot: Self { value: sum, rate: pivot.rate + added },
            weight: Self { value: left, rate: left_rate },
            kept: Self { value: kept, rate: (pivot.rate * lost - kept * added) * inverse },
            taken: Self {
                value: taken,
                rate: (by_weight.times_plus(kept, by_leading * (kept - lost)) - by_pivot) * inverse,
            },
        }
    }
}
