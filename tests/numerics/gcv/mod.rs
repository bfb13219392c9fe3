//! GCVSPL, SPLDER and CUBGCV.

mod basis;
mod cubgcv;
mod faults;
mod fits;
mod large;
mod recorded;
mod walk;

use crate::common::{dense, map};

/// The values of the weighted least-squares polynomial with so many coefficients.
fn polynomial_fit(x: &[f64], y: &[f64], weights: &[f64], terms: i32) -> Vec<f64> {
    let powers = |at: f64| {
        (0..terms).map(|power| (2.0 * (at - x[0]) / (x[x.len() - 1] - x[0]) - 1.0).powi(power)).collect::<Vec<_>>()
    };
    let rows: Vec<Vec<f64>> =
        x.iter().zip(weights).map(|(&at, w)| map(&powers(at), |power| power * w.sqrt())).collect();
    let side: Vec<f64> = y.iter().zip(weights).map(|(y, w)| y * w.sqrt()).collect();
    let coefficients = dense::constrained_least_squares(&rows, &side, &[]);
    map(x, |at| dense::dot(&powers(at), &coefficients))
}
