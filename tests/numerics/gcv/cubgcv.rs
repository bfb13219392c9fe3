//! CUBGCV against identities, and at its limits.

use super::polynomial_fit;
use crate::common::gcv::{Cubgcv, Gcvspl};
use crate::common::legacy::assert_message;
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;

/// At the same penalty, the curve is GCVSPL's, and a point's leverage is its effect on its own fitted value.
#[test]
fn the_curve_and_its_errors_are_those_of_its_penalty() {
    let rng = &mut Rng::with_seed(1);
    let mut x = random_sites(rng, 40);
    (x[1], x[20], x[38]) = (x[0] + 1e-6, x[19] + 1e-5, x[39] - 1e-6);
    let problem =
        Cubgcv { df: map(&x, |at| (4.0 * at).exp()), ..Cubgcv::new(&x, &noisy(rng, &x, |at| (9.0 * at).sin(), 0.1)) };
    for var in [-1.0, 1e-4] {
        let result = problem.fit(var);
        let p = result.wk[0] / (1.0 - result.wk[0]) * ((x[39] - x[0]) / 39.0).powi(3) / 2.0;
        let mut same = Gcvspl { wx: map(&problem.df, |df| result.wk[6] / (df * df)), ..Gcvspl::new(2, &x, &problem.f) };
        let c = &same.fit(1, p).c[0];
        assert_close(&result.y, &same.evaluate(c, 0, &x), 1e-10, "values");
        assert_close(&result.c[0], &same.evaluate(c, 1, &x[..39]), 1e-8, "slopes");
        for point in 0..40 {
            same.columns[0] = map(&x, |at| f64::from(at == x[point]));
            let impulse = same.fit(1, p);
            let expected = problem.df[point] * (result.var * same.fitted(&impulse)[point]).sqrt();
            assert_relative_eq!(result.se[point], expected, max_relative = 1e-8);
        }
    }
}

/// The estimated error is 0 over a range. Its lower edge moves down as the variance grows, until it has no upper one.
#[test]
fn an_overstated_variance_smooths_less_and_then_gives_the_line() {
    let x = linspace(0.0, 6.0, 50);
    let problem = Cubgcv::new(&x, &noisy(&mut Rng::with_seed(2), &x, f64::sin, 0.1));
    let results = [0.03, 0.05, 0.1].map(|var| problem.fit(var));
    for result in &results {
        let unclipped = result.wk[3] + result.var * (1.0 - 2.0 * result.wk[1] / 50.0);
        assert!(unclipped.abs() < 1e-10 && result.wk[4] < 1e-10, "{unclipped}");
    }
    assert!(results.is_sorted_by(|a, b| a.wk[1] > b.wk[1]) && results[2].wk[1] > 25.0);
    let line = problem.fit(0.5);
    assert_eq!(line.wk[..2], [1.0, 48.0]);
    assert_close(&line.y, &polynomial_fit(&x, &problem.f, &problem.df, 2), 1e-12, "the line");
}

#[test]
fn three_points_or_no_noise_are_interpolated() {
    let rng = &mut Rng::with_seed(3);
    let even = linspace(0.0, 3.0, 100);
    let mut problems = vec![Cubgcv::new(&even, &map(&even, f64::cos))];
    problems.extend(
        (0..200).map(|_| Cubgcv {
            df: random_sites(rng, 3),
            ..Cubgcv::new(&random_sites(rng, 3), &[0.0, rng.f64(), -1.0])
        }),
    );
    for problem in problems {
        let (result, interpolant) = (problem.fit(-1.0), problem.fit(0.0));
        assert_close(&result.y, &problem.f, 1e-12, "values");
        assert_eq!((result.var, result.wk, largest(&result.se)), (0.0, interpolant.wk, 0.0), "{problem:?}");
    }
}

#[test]
fn values_that_are_not_finite_are_refused_by_name() {
    let good = Cubgcv::new(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, 0.0, 2.0]);
    let with = |value: f64| vec![1.0, 2.0, value, 4.0];
    for (problem, var, ier, message) in [
        (Cubgcv { x: with(f64::NAN), ..good.clone() }, -1.0, 131, "X(3) = NaN is not finite"),
        (Cubgcv { f: with(f64::NAN), ..good.clone() }, -1.0, 132, "F(3) = NaN is not finite"),
        (Cubgcv { df: with(f64::INFINITY), ..good.clone() }, -1.0, 132, "DF(3) = inf is not finite"),
        (good.clone(), f64::NAN, 132, "VAR = NaN is not finite"),
        (Cubgcv { df: with(1e-60), ..good.clone() }, -1.0, 134, "over 1e50 times the smallest"),
    ] {
        assert_eq!(problem.call(var).ier, ier, "{message}");
        assert_message(message);
    }
}
