//! Arithmetic that reads the same for a scalar, a vector, and either with a derivative attached.

use std::ops::{Add, Mul, Sub};

pub(crate) trait Number: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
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
}
