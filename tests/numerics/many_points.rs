//! The short cuts that long series take: thinned data, settled gains, and standard errors from a window.

use crate::common::*;
use fastrand::Rng;
use knotwork::{Correlation, End, EndCondition, Fit, Smoothing, Spline};
use std::f64::consts::TAU;

const POINTS: usize = 6000;

fn wave(x: f64) -> f64 {
    (2.0 * TAU * x).sin()
}

/// Even sites, random ones, and two clusters with a gap between.
fn layouts(rng: &mut Rng) -> [Vec<f64>; 3] {
    let even = linspace(0.0, 1.0, POINTS);
    [map(&even, |u| if u < 0.5 { u * u } else { u.powi(3).max(0.6 + 1e-3 * u) }), random_sites(rng, POINTS), even]
}

fn residual(spline: &Spline, x: &[f64], y: &[f64]) -> f64 {
    rms(&differences(&spline.evaluate(0, x).unwrap(), y)).powi(2) * x.len() as f64
}

#[test]
fn targets_are_met() {
    let mut rng = Rng::with_seed(1);
    for (x, degree) in layouts(&mut rng).iter().zip([5, 3, 3]) {
        let (y, fit) = (noisy(&mut rng, x, wave, 0.1), Fit::new().degree(degree));
        for freedom in [4.0, 30.0, 300.0, 1500.0] {
            let spline = fit.smoothing(Smoothing::DegreesOfFreedom(freedom)).fit(x, &y, None).unwrap();
            assert_close(&[spline.leverages(x, None).unwrap().iter().sum()], &[freedom], 1e-8, "the trace");
            let target = residual(&spline, x, &y);
            let again = fit.smoothing(Smoothing::Residual(target)).fit(x, &y, None).unwrap();
            assert_close(&[residual(&again, x, &y)], &[target], 1e-8, "the residual");
        }
    }
}

#[test]
fn settled_gains_give_the_curve_of_gains_that_never_settle() {
    let x = linspace(0.0, 1.0, POINTS);
    let (y, equal) = (noisy(&mut Rng::with_seed(2), &x, wave, 0.1), vec![1.0; POINTS]);
    let mut unequal = equal.clone();
    unequal[POINTS / 2] = 1f64.next_up();
    for penalty in [0.0, 1e-13, 1e-9, 1e-4] {
        let fit = |sigma| Fit::new().smoothing(Smoothing::Penalty(penalty)).fit(&x, &y, Some(sigma)).unwrap();
        let (settled, unsettled) = (fit(&equal), fit(&unequal));
        for derivative in 0..4 {
            let [own, expected] = [&settled, &unsettled].map(|spline| spline.evaluate(derivative, &x).unwrap());
            assert_close(&own, &expected, 1e-10, &format!("derivative {derivative} for {penalty:e}"));
        }
        let [own, expected] = [settled, unsettled].map(|spline| spline.report().unwrap().degrees_of_freedom);
        assert_close(&[own], &[expected], 1e-10, "the degrees of freedom");
    }
}

#[test]
fn no_cycle_hides_within_the_bins() {
    let (mut rng, x) = (Rng::with_seed(3), linspace(0.0, 1.0, POINTS));
    for period in [5.0, 9.0, 14.0, 18.0, 27.0, 40.0, 72.0, 150.0] {
        let truth = |x: f64| wave(x) + 0.2 * (TAU * x * POINTS as f64 / period).sin();
        let spline = knotwork::smooth(&x, &noisy(&mut rng, &x, truth, 0.05)).unwrap();
        // Without the cycle, the error would be 0.14.
        let error = rms(&differences(&spline.evaluate(0, &x).unwrap(), &map(&x, truth)));
        assert!(error < 0.05, "{period} points to a cycle: {error}");
    }
}

#[test]
fn the_rounding_errors_of_a_line_are_not_fitted() {
    for x in layouts(&mut Rng::with_seed(4)) {
        let y = map(&x, |x| 0.3 + 0.7 * x);
        let spline = knotwork::smooth(&x, &y).unwrap();
        assert!(spline.report().unwrap().degrees_of_freedom < 10.0, "{spline:?}");
        assert_close(&spline.evaluate(1, &x).unwrap(), &vec![0.7; POINTS], 1e-12, "the slope");
    }
}

/// With a sigma of 1, a leverage is a squared standard error, and comes from all the sites.
#[test]
fn standard_errors_from_thinned_sites_are_those_of_all() {
    let (mut rng, sigma) = (Rng::with_seed(5), vec![1.0; POINTS]);
    for x in layouts(&mut rng) {
        let (y, fit) = (noisy(&mut rng, &x, wave, 1.0), Fit::new().smoothing(Smoothing::DegreesOfFreedom(12.0)));
        for fit in [fit, fit.degree(5), fit.period(1.001), fit.degree(5).smoothing(Smoothing::DegreesOfFreedom(3.0))] {
            let spline = fit.fit(&x, &y, Some(&sigma)).unwrap();
            let (errors, leverages) =
                (spline.standard_errors(0, &x).unwrap(), spline.leverages(&x, Some(&sigma)).unwrap());
            let ratios: Vec<f64> =
                errors.iter().zip(leverages).map(|(error, leverage)| error / leverage.sqrt()).collect();
            assert_close(&ratios, &sigma, 1e-5, &format!("{fit:?}"));
        }
    }
}

#[test]
fn a_standard_error_does_not_depend_on_what_else_is_asked_for() {
    let (mut rng, level) = (Rng::with_seed(6), [EndCondition { end: End::Right, derivative: 1, value: 0.0 }]);
    let (everywhere, fit) = (linspace(-0.01, 1.01, 1021), Fit::new().smoothing(Smoothing::DegreesOfFreedom(300.0)));
    for x in layouts(&mut rng) {
        let y = noisy(&mut rng, &x, wave, 0.1);
        for fit in [
            fit,
            fit.degree(5),
            fit.period(1.001),
            fit.end_conditions(&level),
            fit.correlation(Correlation::Given(0.6)),
        ] {
            let spline = fit.fit(&x, &y, None).unwrap();
            for derivative in 0..4 {
                let together = spline.standard_errors(derivative, &everywhere).unwrap();
                for index in [0, 10, 12, 200, 450, 611, 1007, 1020] {
                    let alone = spline.standard_errors(derivative, &everywhere[index..=index]).unwrap();
                    assert_close(
                        &alone,
                        &together[index..=index],
                        1e-8,
                        &format!("{derivative} at {index} of {fit:?}"),
                    );
                }
            }
        }
    }
}

#[test]
fn a_window_adds_no_rounding_error_at_a_precise_point_before_vague_ones() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..10 {
        let x = random_sites(&mut rng, 800);
        let sigma: Vec<f64> = (0..800).map(|point| if point == 0 || rng.bool() { 1.0 } else { 1e20 }).collect();
        let spline = Fit::new().smoothing(Smoothing::Penalty(0.0)).fit(&x, &map(&x, wave), Some(&sigma)).unwrap();
        let [alone, together] = [&x[..1], &x[..]].map(|at| spline.standard_errors(0, at).unwrap()[0]);
        assert_close(&[alone], &[together], 1e-6, "the first point");
    }
}

/// The cubic all but interpolates these, so the noise comes from a higher degree. An excerpt misses the last one's burst.
#[test]
fn the_noise_of_a_long_precise_series_is_found() {
    let curves: [fn(f64) -> f64; 3] = [
        |x| (0.1 * TAU * POINTS as f64 * x).sin(),
        |x| (0.2 * POINTS as f64 * x * x).sin(),
        |x| wave(x) + (0.3 * POINTS as f64 * x).sin() * (-((x - 0.5) / 0.01).powi(2)).exp(),
    ];
    let (mut rng, x) = (Rng::with_seed(9), linspace(0.0, 1.0, POINTS));
    for (number, curve) in curves.into_iter().enumerate() {
        let report = knotwork::smooth(&x, &noisy(&mut rng, &x, curve, 1e-4)).unwrap().report().unwrap();
        assert!(report.degrees_of_freedom > POINTS as f64 / 3.0, "{number}: {report:?}");
        // The fit's own residual stands in for an estimate whose variance is within a quarter of it.
        assert_close(&[report.noise], &[1e-4], 0.15, &format!("curve {number}"));
    }
}
