//! Where the original GCVSPL hangs, or returns the start of its walk.

use super::polynomial_fit;
use crate::common::gcv::Gcvspl;
use crate::common::*;
use fastrand::Rng;

#[track_caller]
fn assert_ends_at_the_polynomial(mut problem: Gcvspl, md: i32, val: f64) {
    let (result, m) = (problem.fit(md, val), f64::from(problem.m));
    assert!((m..m + 2e-9).contains(&result.freedom()), "{} degrees of freedom", result.freedom());
    let expected = polynomial_fit(&problem.x, &problem.columns[0], &problem.wx, problem.m);
    assert!(distance(&problem.fitted(&result), &expected) <= 1e-8 * largest(&problem.columns[0]));
    assert_close(&problem.fit(1, result.p()).c[0], &result.c[0], 1e-11, "p passed back");
}

#[test]
fn a_criterion_that_falls_for_ever_ends_at_the_polynomial() {
    let x: Vec<f64> = (1..=200).map(|i| f64::from(i) / 128.0).collect();
    assert_ends_at_the_polynomial(Gcvspl::new(4, &x, &[0.0; 200]), 3, 1.0);
    for (m, count) in (2..=4).flat_map(|m| [150, 500, 2000].map(|count| (m, count))) {
        let x = linspace(0.0, 0.01 * (count - 1) as f64, count);
        let problem = Gcvspl::new(m, &x, &noisy(&mut Rng::with_seed(1), &x, |at| (5.0 * at).sin(), 0.1));
        assert_ends_at_the_polynomial(problem.clone(), 3, 1e4);
        assert_ends_at_the_polynomial(problem, 4, (count - m) as f64);
    }
}

#[test]
fn it_does_so_at_any_spacing() {
    let steps = linspace(1.0, 50.0, 50);
    let y = map(&steps, |i| i / 50.0 + 0.1 * (i * i).sin());
    for spacing in [1e-20, 0.01, 100.0, 1e20] {
        assert_ends_at_the_polynomial(Gcvspl::new(2, &map(&steps, |i| spacing * i), &y), 3, 0.04);
    }
}

/// Cross-validation takes the line for most samples of a line with noise. The walk starts near 100 degrees of freedom.
#[test]
fn a_noisy_line_at_a_wide_spacing_is_not_left_at_the_start() {
    let x = linspace(100.0, 20_000.0, 200);
    let freedom =
        |seed| Gcvspl::new(2, &x, &noisy(&mut Rng::with_seed(seed), &x, |at| at / 5e3, 0.1)).fit(2, 0.0).freedom();
    let freedoms: Vec<f64> = (0..60).map(freedom).collect();
    assert!(freedoms.iter().filter(|&&freedom| freedom < 2.0 + 2e-9).count() > 20, "{freedoms:?}");
    assert!(freedoms.iter().filter(|&&freedom| freedom > 30.0).count() < 4, "{freedoms:?}");
}
