//! One number within a kernel, for a recurrence that waits on its own results.

use super::Lanes;
use crate::number::Number;
use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

/// Its products are fused with their sums wherever those of the vector `L` are.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<L>(pub f64, PhantomData<L>);

impl<L> Scalar<L> {
    #[inline(always)]
    pub(crate) fn new(value: f64) -> Self {
        Self(value, PhantomData)
    }
}

macro_rules! scalar_operator {
    ($trait:ident, $method:ident) => {
        impl<L> $trait for Scalar<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new($trait::$method(self.0, other.0))
            }
        }
    };
}
scalar_operator!(Add, add);
scalar_operator!(Sub, sub);
scalar_operator!(Mul, mul);
scalar_operator!(Div, div);

impl<L: Lanes> Number for Scalar<L> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::new(value)
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        Self::new(1.0 / self.0)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        if L::IS_NATIVE_VECTOR { Self::new(self.0.mul_add(factor.0, addend.0)) } else { self * factor + addend }
    }
}
