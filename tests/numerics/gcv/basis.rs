//! SPLDER against the definition of Woltring's basis.

use crate::common::gcv::splder;
use crate::common::legacy::assert_message;
use crate::common::*;

/// The sites of function `j`'s divided difference, each with its weight times the function's own factor.
pub fn weights(m: usize, x: &[f64], j: usize) -> Vec<(usize, f64)> {
    let (first, last) = (j.saturating_sub(m), (j + m).min(x.len() - 1));
    let factor = match j {
        _ if j < m => 1.0,
        _ if j < x.len() - m => x[last] - x[first],
        _ => (-1f64).powi((last - first) as i32),
    };
    let product =
        |site: usize| (first..=last).filter(|&other| other != site).map(|other| x[site] - x[other]).product::<f64>();
    (first..=last).map(|site| (site, factor / product(site))).collect()
}

/// A derivative of function `j`, below the highest, and the sum of the sizes of the terms that cancel in it.
pub fn by_definition(m: usize, x: &[f64], j: usize, derivative: usize, t: f64) -> (f64, f64) {
    let (power, side) = (2 * m - 1 - derivative, if j < x.len() - m { -1.0 } else { 1.0 });
    let factor: f64 = (power + 1..2 * m).map(|lost| side * lost as f64).product();
    let term = |(site, weight): (usize, f64)| factor * weight * (side * (t - x[site])).max(0.0).powi(power as i32);
    weights(m, x, j).into_iter().map(term).fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
}

#[test]
fn splder_follows_the_definition_at_any_order() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for (m, count) in
        [1, 2, 3, 4, 5, 6, 7, 14].into_iter().flat_map(|m| [2 * m, 2 * m + 1, 5 * m].map(|count| (m, count)))
    {
        let x: Vec<f64> = (0..count).map(|site| site as f64 + 0.6 * rng.f64()).collect();
        for j in 0..count {
            let c: Vec<f64> = (0..count).map(|other| f64::from(other == j)).collect();
            for t in linspace(-1.5, count as f64 + 1.0, 9).into_iter().chain([x[0], x[j], x[count - 1]]) {
                for derivative in 0..(2 * m - 1).min(5) {
                    let ((expected, size), mut l) = (by_definition(m, &x, j, derivative, t), rng.i32(..));
                    let value = splder(derivative as i32, m as i32, t, &x, &c, &mut l);
                    assert!(
                        (value - expected).abs() <= 1e-13 * size.max(1.0),
                        "M {m}, B{j}, {derivative} at {t}: {value}"
                    );
                    assert_eq!(l as usize, x.iter().filter(|&&site| site <= t).count());
                }
            }
        }
    }
}

#[test]
fn splder_names_bad_input_and_leaves_l_alone() {
    let (x, c) = (linspace(0.0, 11.0, 12), [1.0; 12]);
    let with = |values: &[f64], index: usize, value: f64| [&values[..index], &[value], &values[index + 1..]].concat();
    for (ider, m, t, x, c, message) in [
        (-1, 2, 0.5, &x[..], &c[..], "IDER = -1 is negative"),
        (0, 0, 0.5, &x, &c, "M = 0 is less than 1"),
        (0, 7, 0.5, &x, &c, "N = 12 is less than 2*M"),
        (3, 2, f64::NAN, &x, &c, "T = NaN is not finite"),
        (0, 2, 0.5, &with(&x, 2, 1.0), &c, "X(3) = 1.0 equals"),
        (0, 2, 5.5, &with(&x, 7, 5.9), &c, "X(8) = 5.9 is less"),
        (0, 2, 5.5, &x, &with(&c, 6, f64::INFINITY), "C(7) = inf is not finite"),
    ] {
        let mut l = 6;
        assert!(splder(ider, m, t, x, c, &mut l).is_nan() && l == 6, "{message}");
        assert_message(message);
    }
}
