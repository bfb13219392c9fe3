//! Ordinary data on which automatic smoothing can go wrong.

use crate::common::*;
use crate::user_cases::assert_refused;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use fastrand::Rng;
use knotwork::{Correlation, ErrorKind, Fit, Method, Monotone, Smoothing};
use std::f64::consts::TAU;

const FROM_THE_DATA: [Smoothing; 3] = [Smoothing::Automatic, Smoothing::Reml, Smoothing::Gcv];

#[test]
fn a_fast_cycle_is_not_taken_for_noise() {
    let (years, spots) = csv("data/sunspots.csv");
    let every_other = |values: &[f64], first: usize| values.iter().copied().skip(first).step_by(2).collect::<Vec<_>>();
    let spline = knotwork::smooth(&every_other(&years, 0), &every_other(&spots, 0)).unwrap();
    assert!(rms(&differences(&spline.evaluate(0, &every_other(&years, 1)).unwrap(), &every_other(&spots, 1))) < 12.0);

    let (mut rng, x, truth) = (Rng::with_seed(33), linspace(0.0, 299.0, 300), |x: f64| (TAU * x / 5.0).sin());
    for fit in [Fit::new(), Fit::new().degree(5), Fit::new().method(Method::AutomaticKnots)].repeat(7) {
        let spline = fit.fit(&x, &noisy(&mut rng, &x, truth, 0.05), None).unwrap();
        assert!(rms(&differences(&spline.evaluate(0, &x).unwrap(), &map(&x, truth))) < 0.06, "{fit:?}");
    }
}

#[test]
fn noise_is_not_taken_for_signal() {
    let x = linspace(0.0, 20.0, 21);
    let y = map(&x, |x| (x - 10.0).powi(2) + 0.2 * (-1f64).powf(x));
    let report = knotwork::smooth(&x, &y).unwrap().report().unwrap();
    assert!(report.degrees_of_freedom < 20.0 && (report.noise - 0.2).abs() < 0.03, "{report:?}");
    for method in [Method::Smoothing, Method::AutomaticKnots] {
        let curvature =
            Fit::new().method(method).degree(5).fit(&x, &y, None).unwrap().evaluate(2, &[9.0, 10.0]).unwrap();
        assert_close(&curvature, &[2.0; 2], 0.005, "the parabola");
    }
}

#[test]
fn known_noise_is_believed_and_otherwise_the_scale_of_sigma_is_ignored() {
    let (x, y) = (linspace(0.0, 8.0, 9), [0.0, 1.0, 0.0, -1.0, 0.0, 1.0, 0.0, -1.0, 0.0]);
    for method in [Method::Smoothing, Method::AutomaticKnots] {
        let fit = Fit::new().method(method).smoothing(Smoothing::KnownNoise);
        assert_abs_diff_eq!(fit.fit(&x, &y, Some(&[0.01; 9])).unwrap().value(1.0).unwrap(), 1.0, epsilon = 0.005);
        assert!(fit.fit(&x, &y, Some(&[10.0; 9])).unwrap().report().unwrap().degrees_of_freedom < 4.1);
        assert_refused(fit.fit(&x, &y, None), ErrorKind::IncompatibleOptions, "a missing sigma");
    }
    for fit in FROM_THE_DATA.map(|rule| Fit::new().smoothing(rule)) {
        assert_eq!(
            fit.fit(&x, &y, Some(&[0.01; 9])).unwrap().coefficients(),
            fit.fit(&x, &y, None).unwrap().coefficients()
        );
    }
}

#[test]
fn copied_rows_say_nothing_about_the_noise() {
    let x = [&linspace(0.0, 9.0, 10)[..], &[0.0]].concat();
    let y = [0.3, 0.6, 2.4, 2.7, 4.2, 4.6, 6.4, 6.9, 8.3, 8.8, 0.3];
    for rule in FROM_THE_DATA {
        let spline = Fit::new().smoothing(rule).fit(&x, &y, None).unwrap();
        assert_abs_diff_eq!(spline.value(5.0).unwrap(), 5.02, epsilon = 0.02);
        assert_abs_diff_eq!(spline.standard_errors(0, &[5.0]).unwrap()[0], 0.11, epsilon = 0.01);
    }
    let through = Fit::new().method(Method::Interpolation).fit(&x, &y, None).unwrap();
    assert_refused(through.standard_errors(0, &x), ErrorKind::Unavailable, "nothing to estimate");

    let (mut rng, x) = (Rng::with_seed(34), linspace(0.0, 1.0, 100));
    for trial in 0..100 {
        let y = noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.1);
        let (again_x, again_y): (Vec<f64>, Vec<f64>) =
            (0..100).map(|_| rng.usize(0..100)).map(|row| (x[row], y[row])).unzip();
        let fit = Fit::new().method([Method::Smoothing, Method::AutomaticKnots][trial % 2]);
        let report = fit.fit(&again_x, &again_y, None).unwrap().report().unwrap();
        assert!(report.degrees_of_freedom < 45.0 && (0.04..0.15).contains(&report.noise), "{report:?}");
    }
}

#[test]
fn true_replicates_inform_the_noise_even_if_rounding_makes_many_equal() {
    let (mut rng, x) = (Rng::with_seed(35), linspace(0.0, 5.0, 6).repeat(60));
    let y = noisy(&mut rng, &x, |x| 20.0 * (2.0 * x).sin(), 1.0);
    for (y, noise) in [(y.clone(), 1.0), (map(&y, f64::round), (13.0f64 / 12.0).sqrt())] {
        let spline = knotwork::smooth(&x, &y).unwrap();
        assert_relative_eq!(spline.report().unwrap().noise, noise, max_relative = 0.1);
        assert_relative_eq!(spline.standard_errors(0, &[2.0]).unwrap()[0], noise / 60f64.sqrt(), max_relative = 0.1);
    }
}

#[test]
fn phases_that_differ_only_by_rounding_are_tied() {
    let y = noisy(&mut Rng::with_seed(36), &linspace(0.0, 599.0, 600), |step| (TAU * step / 3.0).sin(), 0.1);
    for (y, rule) in [&[0.0, 1.0, -1.0, 0.1, 1.1, -0.9, 0.0][..], &y]
        .into_iter()
        .flat_map(|y| [Smoothing::Gcv, Smoothing::Penalty(0.0)].map(|rule| (y, rule)))
    {
        let (steps, at) = (
            linspace(0.0, y.len() as f64 - 1.0, y.len()).iter().map(|step| step.round()).collect::<Vec<_>>(),
            linspace(0.0, 3.0, 50),
        );
        let expected = Fit::new().smoothing(rule).period(3.0).fit(&steps, y, None).unwrap().evaluate(0, &at).unwrap();
        let added_up = steps.iter().scan(0.0, |sum, _| Some(std::mem::replace(sum, *sum + 0.1))).collect();
        let single = |value: f64| f64::from(value as f32);
        for (x, period) in [
            (map(&steps, |step| step / 10.0), 0.3),
            (map(&steps, |step| step * 0.1), 0.1 * 3.0),
            (added_up, 0.3),
            (map(&steps, |step| single(step / 10.0)), 0.3),
            (map(&steps, |step| step / 10.0), single(0.3)),
        ] {
            let spline = Fit::new().smoothing(rule).period(period).fit(&x, y, None).unwrap();
            assert_close(
                &spline.evaluate(0, &map(&at, |at| at / 10.0)).unwrap(),
                &expected,
                1e-5,
                &format!("{rule:?}"),
            );
        }
    }
}

#[test]
fn a_pinned_point_is_met_and_changes_nothing_else() {
    let (x, y) = (linspace(0.0, 8.0, 9), [0.0, 0.8, 0.9, 0.8, 0.0, -0.6, -1.1, -0.7, 0.0]);
    let pinned = |fit: Fit, sigma: f64| fit.fit(&x, &y, Some(&[&[sigma][..], &[0.1; 8]].concat())).unwrap();
    assert_abs_diff_eq!(pinned(Fit::new().smoothing(Smoothing::Reml), 0.0).value(2.0).unwrap(), 0.928, epsilon = 5e-4);
    let fit = Fit::new();
    let rules = [Smoothing::Reml, Smoothing::Gcv, Smoothing::KnownNoise, Smoothing::Residual(8.0)]
        .map(|rule| fit.smoothing(rule));
    let methods = [Method::AutomaticKnots, Method::LeastSquares].map(|method| fit.method(method));
    let others = [
        fit,
        fit.degree(5),
        fit.period(9.0),
        fit.robust(true),
        fit.monotone(Monotone::Decreasing),
        fit.correlation(Correlation::Given(0.3)),
    ];
    for (fit, sigma) in [&rules[..], &methods, &others]
        .concat()
        .into_iter()
        .flat_map(|fit| [1e-16, 1e-40, 0.0].map(|sigma| (fit, sigma)))
    {
        let (spline, what) = (pinned(fit, sigma), format!("{fit:?}, {sigma}"));
        assert_close(&spline.evaluate(0, &x).unwrap(), &pinned(fit, 1e-6).evaluate(0, &x).unwrap(), 1e-4, &what);
        assert!(spline.value(0.0).unwrap().abs() < 1e-14, "{what}");
    }

    let three = [0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0];
    for rule in [Smoothing::Automatic, Smoothing::Penalty(f64::INFINITY)] {
        let spline = fit.smoothing(rule).fit(&x, &y, Some(&three)).unwrap();
        assert_close(&spline.evaluate(0, &[0.0, 2.0, 6.0]).unwrap(), &[0.0, 0.9, -1.1], 1e-14, "three pins");
    }
    assert_close(&fit.fit(&x, &y, Some(&[0.0; 9])).unwrap().evaluate(0, &x).unwrap(), &y, 1e-14, "all pinned");
    let line = fit.method(Method::LeastSquares).degree(1).fit(&x, &y, Some(&three));
    assert_refused(line, ErrorKind::InvalidArgument, "pins a point");
}

/// GCV follows from the report. REML's slope is zero where the penalty term is the noise's variance
/// times the degrees of freedom beyond the line's.
#[test]
fn reml_and_gcv_find_their_minimum_to_a_thousandth() {
    let mut rng = Rng::with_seed(37);
    for (count, degree, noise) in
        [(40, 3, 0.1), (10_000, 3, 0.1), (10_000, 3, 2.0), (10_000, 5, 0.3), (100_000, 3, 0.3)]
    {
        let x = random_sites(&mut rng, count);
        let (y, fit) = (noisy(&mut rng, &x, |x| (9.0 * x).sin(), noise), Fit::new().degree(degree));
        let by = |rule: Smoothing| fit.smoothing(rule).fit(&x, &y, None).unwrap();
        let gcv = |penalty: f64| {
            let report = by(Smoothing::Penalty(penalty)).report().unwrap();
            report.residual / (count as f64 - report.degrees_of_freedom).powi(2)
        };
        let best = by(Smoothing::Gcv).report().unwrap().penalty;
        let [below, at, above] = [-0.02, 0.0, 0.02].map(|step: f64| gcv(best * step.exp()));
        assert!((0.01 * (below - above) / (below - 2.0 * at + above)).abs() < 1e-3, "{count} points");

        let order = degree.div_ceil(2);
        let slope = |penalty: f64| {
            let spline = by(Smoothing::Penalty(penalty));
            let (report, bending) = (spline.report().unwrap(), penalty * roughness(&spline, order));
            bending / (bending + report.residual) - (report.degrees_of_freedom - order as f64) / (count - order) as f64
        };
        let best = by(Smoothing::Reml).report().unwrap().penalty;
        assert!(slope(0.999 * best) < 0.0 && slope(1.001 * best) > 0.0, "{count} points");
    }
}
