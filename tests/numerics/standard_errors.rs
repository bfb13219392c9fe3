//! Standard errors, against the response of a fit to each point and against simulation.

use crate::common::*;
use crate::user_cases::assert_refused;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{End, EndCondition, ErrorKind, Fit, Method, Outside, Smoothing};
use std::f64::consts::TAU;

#[test]
fn they_are_those_of_the_fit_as_a_linear_map() {
    let mut rng = Rng::with_seed(29);
    let mut x = random_sites(&mut rng, 25);
    (x[1], x[9]) = (x[0] + 1e-7, x[8]);
    let (sigma, at) = (map(&x, |x| 0.5 + x), [linspace(-0.3, 1.3, 37), x.clone()].concat());
    let level = [End::Left, End::Right].map(|end| EndCondition { end, derivative: 2, value: 0.0 });
    let smoothing = [1e-7, 1e-3, 1e9].map(|penalty| Fit::new().smoothing(Smoothing::Penalty(penalty)));
    let others = [
        Fit::new().method(Method::LeastSquares).degree(4).knots(&[0.3, 0.6]).end_conditions(&level),
        Fit::new().method(Method::Interpolation).degree(1),
    ];
    let fits = smoothing
        .into_iter()
        .chain(smoothing.map(|fit| fit.period(1.0)))
        .map(|fit| (fit, true))
        .chain(others.map(|fit| (fit, false)));
    for ((fit, smooths), outside) in fits.flat_map(|fit| {
        [Outside::Linear, Outside::Constant, Outside::Polynomial, Outside::Periodic].map(|outside| (fit, outside))
    }) {
        let impulses: Vec<f64> =
            (0..25 * 25).map(|index| if index / 25 == index % 25 { sigma[index % 25] } else { 0.0 }).collect();
        let responses = fit.outside(outside).fit_columns(&x, &impulses, 25, Some(&sigma)).unwrap();
        for derivative in 0..5 {
            let columns: Vec<Vec<f64>> =
                responses.iter().map(|spline| spline.evaluate(derivative, &at).unwrap()).collect();
            let sampling: Vec<f64> = (0..at.len())
                .map(|point| columns.iter().map(|column| column[point].powi(2)).sum::<f64>().sqrt())
                .collect();
            let (errors, what) = (
                responses[0].standard_errors(derivative, &at).unwrap(),
                format!("{fit:?}, {outside:?}, derivative {derivative}"),
            );
            if smooths && derivative == 0 {
                // At a point the variance is sigma^2 times the point's leverage.
                let posterior: Vec<f64> =
                    (0..25).map(|point| (columns[point][37 + point] * sigma[point]).sqrt()).collect();
                assert_close(&errors[37..], &posterior, 1e-8, &what);
                assert!(
                    errors.iter().zip(&sampling).all(|(error, sampling)| *error >= sampling * (1.0 - 1e-8)),
                    "{what}"
                );
            } else {
                assert!(
                    distance(&errors, &sampling) <= 1e-6 * largest(&sampling) + 1e-14,
                    "{what}: {errors:?} {sampling:?}"
                );
            }
        }
        let trace: f64 = (0..25).map(|point| responses[point].value(x[point]).unwrap() / sigma[point]).sum();
        assert_relative_eq!(responses[0].report().unwrap().degrees_of_freedom, trace, max_relative = 1e-9);
    }
}

/// Prints the figures in docs/accuracy.md with `--nocapture`.
#[test]
fn bands_of_95_percent_cover_about_that() {
    let (mut rng, knots) = (Rng::with_seed(30), linspace(0.1, 0.9, 9));
    let truth = |derivative: usize, x: f64| {
        if derivative == 0 {
            (TAU * x).sin() + 0.5 * (2.0 * TAU * x).cos()
        } else {
            TAU * ((TAU * x).cos() - (2.0 * TAU * x).sin())
        }
    };
    for (name, fit) in [
        ("smoothing spline", Fit::new()),
        ("periodic", Fit::new().period(1.0)),
        ("robust", Fit::new().robust(true)),
        ("least squares", Fit::new().method(Method::LeastSquares).knots(&knots)),
    ] {
        let mut covered = [0.0; 2];
        for _ in 0..300 {
            let x = random_sites(&mut rng, 300);
            let spline = fit.fit(&x, &noisy(&mut rng, &x, |x| truth(0, x), 0.2), None).unwrap();
            for derivative in 0..2 {
                let misses = differences(&spline.evaluate(derivative, &x).unwrap(), &map(&x, |x| truth(derivative, x)));
                let inside = misses
                    .iter()
                    .zip(spline.standard_errors(derivative, &x).unwrap())
                    .filter(|(miss, error)| miss.abs() <= 1.96 * error);
                covered[derivative] += inside.count() as f64 / 90_000.0;
            }
        }
        println!("{name}: values and slopes are covered {covered:.3?}");
        assert!(covered.iter().all(|share| (0.92..0.98).contains(share)), "{name}: {covered:?}");
    }
}

#[test]
fn an_exact_fit_without_sigma_has_none() {
    let x = linspace(0.0, 1.0, 9);
    let spline = Fit::new().method(Method::Interpolation).fit(&x, &x, None).unwrap();
    assert_refused(spline.standard_errors(0, &x), ErrorKind::Unavailable, "without sigma");
}
