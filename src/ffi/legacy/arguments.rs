//! Reads and checks the arguments of legacy routines.

use crate::column::{Column, Real};
use crate::error::{Error, Result, finite};
use crate::ffi::pointers::read;
use crate::simd::{Extent, least_step};
use std::sync::atomic::{AtomicI32, AtomicI64, Ordering::Relaxed};

/// A Fortran INTEGER.
pub(super) trait Integer: Copy + Into<i64> {
    /// Saturates.
    fn new(value: i64) -> Self;

    /// # Safety
    /// `place` is aligned and valid, and other threads only access it through these two functions.
    unsafe fn load_shared(place: *mut Self) -> i64;
    /// # Safety
    /// As for `load_shared`.
    unsafe fn store_shared(place: *mut Self, value: i64);

    fn from_count(count: usize) -> Self {
        Self::new(count as i64)
    }
}

macro_rules! integer {
    ($type:ty, $atomic:ty) => {
        impl Integer for $type {
            #[inline(always)]
            fn new(value: i64) -> Self {
                Self::try_from(value).unwrap_or(Self::MAX)
            }

            #[inline(always)]
            unsafe fn load_shared(place: *mut Self) -> i64 {
                // SAFETY: the trait's contract is that of `from_ptr`.
                unsafe { <$atomic>::from_ptr(place) }.load(Relaxed).into()
            }

            #[inline(always)]
            unsafe fn store_shared(place: *mut Self, value: i64) {
                // SAFETY: the trait's contract is that of `from_ptr`.
                unsafe { <$atomic>::from_ptr(place) }.store(Self::new(value), Relaxed);
            }
        }
    };
}
integer!(i32, AtomicI32);
integer!(i64, AtomicI64);

/// # Safety
/// `pointer` is NULL or readable.
#[inline(always)]
pub(super) unsafe fn integer<I: Integer>(name: &'static str, pointer: *const I) -> Result<i64> {
    // SAFETY: the same contract.
    unsafe { read(name, pointer) }.map(Into::into)
}

/// # Safety
/// `pointer` is NULL or readable.
#[inline(always)]
pub(super) unsafe fn real<R: Real>(name: &'static str, pointer: *const R) -> Result<f64> {
    // SAFETY: the same contract.
    unsafe { read(name, pointer) }.map(R::widen)
}

/// `value` as a count, if it is at least `least`.
#[inline(always)]
pub(super) fn at_least(name: &'static str, value: i64, least: usize, problem: &'static str) -> Result<usize> {
    // Sums of a few counts then cannot overflow.
    const LARGEST: usize = usize::MAX / 16;
    match usize::try_from(value) {
        Ok(count) if count > LARGEST => Err(Error::count(name, value, "is too large")),
        Ok(count) if count >= least => Ok(count),
        _ => Err(Error::count(name, value, problem)),
    }
}

#[inline(always)]
pub(super) fn as_count(name: &'static str, value: i64) -> Result<usize> {
    at_least(name, value, 0, "is negative")
}

/// Passes through anything but NaN.
#[inline(always)]
pub(super) fn number(name: &'static str, value: f64) -> Result<f64> {
    if value.is_nan() { Err(Error::value(name, value, "is not a number")) } else { Ok(value) }
}

/// Requires X to be finite, and to move strictly in the direction of `sign`.
pub(super) fn check_strictly_monotone(x: Column, sign: f64) -> Result<()> {
    check_strict(
        ("X", if sign > 0.0 { "is not above the X before it" } else { "is not below the X before it" }),
        x,
        sign,
    )
}

pub(super) fn check_increasing(name: &'static str, values: Column) -> Result<()> {
    check_strict((name, "is not above the one before it"), values, 1.0)
}

fn check_strict((name, problem): (&'static str, &'static str), x: Column, sign: f64) -> Result<()> {
    if sign > 0.0 && least_step(x) > 0.0 {
        return Ok(());
    }
    let mut previous = f64::NEG_INFINITY;
    for (index, value) in x.iter().enumerate() {
        if sign * finite((name, index), value)? <= previous {
            return Err(Error::value((name, index), value, problem));
        }
        previous = sign * value;
    }
    Ok(())
}

/// Requires finite ends around the sorted points. Each end has its name, its value, and what to say if it cuts them off.
pub(super) fn check_enclosing(ends: [(&'static str, f64, &'static str); 2], x: Column) -> Result<()> {
    let [(first, lower, too_high), (second, upper, too_low)] = ends;
    if finite(first, lower)? > x.at(0) {
        return Err(Error::value(first, lower, too_high));
    }
    if finite(second, upper)? < x.at(x.len() - 1) {
        return Err(Error::value(second, upper, too_low));
    }
    Ok(())
}

/// Requires every element to be finite and positive.
pub(super) fn positive_extent(name: &'static str, values: Column) -> Result<Extent> {
    let extent = Extent::of(name, values)?;
    if extent.min > 0.0 {
        return Ok(extent);
    }
    let index = values.iter().position(|value| value <= 0.0).unwrap_or(0);
    Err(Error::value((name, index), values.at(index), "is not positive"))
}

/// Refuses results that do not fit in the caller's precision.
#[inline]
pub(super) fn check_range<R: Real>(values: &[f64]) -> Result<()> {
    let all_fit = values.iter().fold(true, |all, &value| all & R::narrow(value).widen().is_finite());
    if all_fit { Ok(()) } else { Err(Error::overflow()) }
}

pub(super) fn narrowed<R: Real>(values: &[f64]) -> impl Iterator<Item = R> {
    values.iter().map(|&value| R::narrow(value))
}
