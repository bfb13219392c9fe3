//! Banded linear algebra. Cholesky and QR both produce a [`Factor`], so they share their solves.

#![forbid(unsafe_code)]

mod band;
mod factor;
mod gram_schmidt;
pub(crate) mod kalman;
mod qr;

pub(crate) use band::Band;
pub(crate) use factor::Factor;
pub(crate) use gram_schmidt::Panel;
pub(crate) use qr::Qr;
