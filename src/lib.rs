//! Spline smoothing, fitting and interpolation.
//!
//! ```
//! let x: Vec<f64> = (0..100).map(|i| 0.1 * f64::from(i)).collect();
//! let y: Vec<f64> = x.iter().map(|x| x.sin() + 0.05 * (1e4 * x * x).sin()).collect();
//!
//! let spline = knotwork::smooth(&x, &y)?;
//! assert!((spline.value(2.0)? - 2f64.sin()).abs() < 0.05);
//! assert_eq!(spline.extrema()?.len(), 3);
//! # Ok::<(), knotwork::Error>(())
//! ```
//!
//! [`Fit`] holds the other methods and their options, and [`Spline`] what can be done with the result.
//!
//! The same core is exported to C, and with the default feature `legacy` as the Fortran routines
//! SMOOT, TG03A, SPLFIT, SMOOTH, GCVSPL, CUBGCV and their companions.

// Calls go one way: ffi, fit, spline, then linalg and simd. Only ffi and host may be unsafe.
#![deny(unsafe_code)]
#![cfg_attr(
    not(feature = "legacy"),
    allow(dead_code, unused_imports, reason = "parts of the core serve only those routines")
)]

mod column;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod fit;
#[allow(unsafe_code)]
mod host;
mod linalg;
mod memory;
mod number;
mod order;
mod parallel;
mod simd;
mod spline;

pub use error::{Error, ErrorKind, Result};
pub use fit::{Correlation, Curvature, End, EndCondition, Fit, Method, Monotone, Smoothing};
pub use order::MAX_DEGREE;
pub use spline::{Extremum, Outside, Report, Spline};

/// The cubic smoothing spline of the data, smoothed as much as they suggest.
pub fn smooth(x: &[f64], y: &[f64]) -> Result<Spline> {
    Fit::new().fit(x, y, None)
}

/// The instruction set in use: `avx512`, `avx2`, `neon` or `portable`.
///
/// It is the best that the CPU has, unless the environment variable `KNOTWORK_SIMD` names another.
pub fn simd_level() -> &'static str {
    simd::level_name().to_str().unwrap_or_default()
}

/// Runs the manual's Rust sample.
#[cfg(doctest)]
#[doc = include_str!("../docs/modern.md")]
struct Manual;
