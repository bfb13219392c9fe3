//! Banded linear algebra, and the filters of the smoothing spline. Cholesky and QR both produce a [`Factor`], so they share their solves.

#![forbid(unsafe_code)]

mod band;
mod factor;
pub(crate) mod filter;
mod gram_schmidt;
mod qr;

pub(crate) use band::Band;
pub(crate) use factor::Factor;
pub(crate) use gram_schmidt::Panel;
pub(crate) use qr::Qr;

/// Over the length of the shorter.
#[inline(always)]
pub(crate) fn dot(first: &[f64], second: &[f64]) -> f64 {
    // A plain loop is inlined into vector kernels, where an iterator's fold may not be.
    let mut sum = -0.0;
    for index in 0..first.len().min(second.len()) {
        sum += first[index] * second[index];
    }
    sum
}
