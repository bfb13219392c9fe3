//! The rules for the amount of smoothing, the report, columns, and options that do not go together.

use crate::common::*;
use crate::user_cases::{assert_refused, every_kind_of_fit};
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Correlation, Curvature, End, EndCondition, ErrorKind, Fit, Method, Monotone, Smoothing};
use std::f64::consts::TAU;

#[test]
fn a_reported_figure_gives_back_the_same_fit() {
    let mut rng = Rng::with_seed(19);
    let x = map(&random_sites(&mut rng, 300), |x| 50.0 * x);
    let (y, sigma) = (noisy(&mut rng, &x, |x| 7.0 * (TAU * x / 50.0).sin(), 0.5), map(&x, |x| 0.3 + 0.01 * x));
    for fit in [Fit::new(), Fit::new().period(50.0)] {
        let first = fit.fit(&x, &y, Some(&sigma)).unwrap();
        let report = first.report().unwrap();
        for rule in [
            Smoothing::Penalty(report.penalty),
            Smoothing::Residual(report.residual),
            Smoothing::DegreesOfFreedom(report.degrees_of_freedom),
        ] {
            assert_close(
                fit.smoothing(rule).fit(&x, &y, Some(&sigma)).unwrap().coefficients(),
                first.coefficients(),
                1e-8,
                &format!("{rule:?}"),
            );
        }
    }
}

#[test]
fn the_penalty_and_the_errors_scale_with_x_and_sigma() {
    let x = random_sites(&mut Rng::with_seed(19), 300);
    let y = noisy(&mut Rng::with_seed(20), &x, |x| (TAU * x).sin(), 0.1);
    let fit = |x: &[f64], sigma| Fit::new().smoothing(Smoothing::DegreesOfFreedom(8.0)).fit(x, &y, sigma).unwrap();
    let (unit, scaled) = (fit(&x, Some(&[1.0; 300])), fit(&map(&x, |x| 2.0 * x), Some(&[3.0; 300])));
    let report = unit.report().unwrap();
    assert_relative_eq!(scaled.report().unwrap().penalty, report.penalty * 8.0 / 9.0, max_relative = 1e-6);
    let errors = map(&unit.standard_errors(0, &x).unwrap(), |error| error * report.noise);
    assert_close(&errors, &fit(&x, None).standard_errors(0, &x).unwrap(), 1e-8, "a relative sigma");
}

#[test]
fn with_correlated_noise_tied_points_are_one_reading() {
    let x = random_sites(&mut Rng::with_seed(19), 300);
    let y = noisy(&mut Rng::with_seed(20), &x, |x| (TAU * x).sin(), 0.1);
    let fit = Fit::new().correlation(Correlation::Given(0.5)).smoothing(Smoothing::Penalty(1e-3));
    let (once, twice) = (fit.fit(&x, &y, None).unwrap(), fit.fit(&x.repeat(2), &y.repeat(2), None).unwrap());
    assert_close(twice.coefficients(), once.coefficients(), 1e-9, "ties");
}

#[test]
fn degrees_of_freedom_span_the_line_to_the_interpolant() {
    let x = random_sites(&mut Rng::with_seed(20), 50);
    for freedom in [2.0, 2.001, 3.0, 25.0, 49.9, 50.0] {
        let spline =
            Fit::new().smoothing(Smoothing::DegreesOfFreedom(freedom)).fit(&x, &map(&x, f64::exp), None).unwrap();
        assert_relative_eq!(spline.report().unwrap().degrees_of_freedom, freedom, max_relative = 1e-9);
    }
    for freedom in [1.9, 50.1] {
        assert_refused(
            Fit::new().smoothing(Smoothing::DegreesOfFreedom(freedom)).fit(&x, &x, None),
            ErrorKind::InvalidArgument,
            "degrees of freedom",
        );
    }
}

#[test]
fn data_without_noise_are_followed() {
    let x = linspace(0.0, 3.0, 100);
    for fit in every_kind_of_fit().into_iter().filter(|fit| !format!("{fit:?}").contains("LeastSquares")) {
        for (truth, tolerance) in [((|_| 4.0) as fn(f64) -> f64, 0.0), (|x| 2.0 * x + 1.0, 1e-13), (f64::exp, 1e-4)] {
            assert_close(
                &fit.fit(&x, &map(&x, truth), None).unwrap().evaluate(0, &x).unwrap(),
                &map(&x, truth),
                tolerance,
                &format!("{fit:?}"),
            );
        }
    }
}

#[test]
fn columns_equal_separate_fits_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(22);
    let x: Vec<f64> = (0..150).map(|_| f64::from(rng.u32(0..100))).collect();
    let columns: Vec<Vec<f64>> =
        (1..6).map(|j| noisy(&mut rng, &x, |x| 10f64.powi(j) * (0.02 * f64::from(j) * x).sin(), 1.0)).collect();
    let fixed_slope = [EndCondition { end: End::Left, derivative: 1, value: 0.5 }];
    let shared = [
        Fit::new().smoothing(Smoothing::Penalty(9.0)),
        Fit::new().smoothing(Smoothing::DegreesOfFreedom(7.0)).period(100.0),
        Fit::new().method(Method::LeastSquares).knots(&[30.0, 60.0]).end_conditions(&fixed_slope),
    ];
    for (fit, threads) in every_kind_of_fit().into_iter().chain(shared).flat_map(|fit| [(fit, 1), (fit, 3)]) {
        for (together, column) in
            fit.threads(threads).fit_columns(&x, &columns.concat(), 5, None).unwrap().iter().zip(&columns)
        {
            let alone = fit.fit(&x, column, None).unwrap();
            assert!(together.coefficients() == alone.coefficients() && together.report() == alone.report(), "{fit:?}");
        }
    }
    let mut spoiled = columns.concat();
    (spoiled[170], spoiled[700]) = (f64::NAN, f64::NAN);
    assert_eq!(Fit::new().threads(4).fit_columns(&x, &spoiled, 5, None).unwrap_err().index(), Some(170));
}

#[test]
fn options_that_cannot_be_combined_say_so() {
    let (x, fit, value) =
        (linspace(0.0, 1.0, 20), Fit::new(), [EndCondition { end: End::Left, derivative: 0, value: 0.0 }]);
    for (fit, part) in [
        (fit.degree(4), "a degree that is even"),
        (fit.correlation(Correlation::Estimated).period(1.0), "correlated noise"),
        (fit.knots(&[0.5]), "given knots"),
        (fit.method(Method::AutomaticKnots).end_conditions(&value), "end conditions"),
        (fit.period(1.0).end_conditions(&value), "a sigma of 0"),
        (fit.method(Method::AutomaticKnots).period(1.0), "use the smoothing spline"),
        (fit.method(Method::Interpolation).nonnegative(true), "use the smoothing spline"),
        (fit.method(Method::ShapePreserving).degree(5), "use plain interpolation"),
        (fit.domain(0.0, 2.0), "a given domain"),
        (fit.period(1.0).monotone(Monotone::Decreasing), "a period"),
        (fit.period(1.0).nonnegative(true), "a non-negative fit"),
        (fit.period(1.0).curvature(Curvature::Convex), "convex or concave"),
        (fit.degree(1).curvature(Curvature::Convex), "convex or concave"),
        (fit.correlation(Correlation::Estimated).nonnegative(true), "a shape"),
        (fit.robust(true).smoothing(Smoothing::Residual(1.0)), "a target residual"),
        (fit.method(Method::AutomaticKnots).smoothing(Smoothing::Gcv), "this smoothing rule"),
        (fit.method(Method::LeastSquares).robust(true), "a robust fit"),
        (fit.method(Method::Interpolation).end_conditions(&value), "on the value"),
    ] {
        assert_refused(fit.fit(&x, &x, None), ErrorKind::IncompatibleOptions, part);
    }
    let (least_squares, twice) = (fit.method(Method::LeastSquares), [value[0]; 2]);
    for (fit, part) in [
        (least_squares.degree(0), "degree = 0"),
        (least_squares.knots(&[0.6, 0.5]), "knots[1] = 0.5"),
        (least_squares.knots(&[1.0]), "knots[0] = 1.0 is not strictly inside"),
        (least_squares.end_conditions(&twice), "repeats or contradicts"),
        (fit.method(Method::Interpolation).knots(&[0.5]), "the number of knots = 1"),
        (fit.correlation(Correlation::Given(1.0)), "correlation = 1.0"),
        (fit.period(-1.0), "period = -1.0"),
        (fit.smoothing(Smoothing::Penalty(f64::NAN)), "amount of smoothing = NaN"),
    ] {
        assert_refused(fit.fit(&x, &x, None), ErrorKind::InvalidArgument, part);
    }
    let wide = [&[1e-60][..], &[1.0; 19]].concat();
    assert_refused(fit.fit(&x, &x, Some(&wide)), ErrorKind::InvalidArgument, "1e50");
    assert_refused(least_squares.domain(0.0, 0.5).fit(&x, &x, None), ErrorKind::OutsideDomain, "x[19] = 1.0");
    assert_refused(fit.fit(&x, &x, Some(&[-1.0; 20])), ErrorKind::InvalidArgument, "sigma[0] = -1.0");
}
