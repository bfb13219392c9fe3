//! Smoothing splines of every degree, against the high-precision ones that `scripts/record_exact.py` recorded.

use crate::common::*;
use crate::user_cases::assert_refused;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Correlation, End, EndCondition, ErrorKind, Fit, Smoothing, Spline};
use serde_json::Value;
use std::f64::consts::TAU;

/// Each recorded case, our fit to it, and its name.
pub fn exact_cases() -> impl Iterator<Item = (Value, Spline, String)> {
    json("exact-small.json").into_iter().map(|case| {
        let [x, y, sigma] = ["x", "y", "sigma"].map(|field| numbers(&case[field]));
        let condition = |end: Vec<f64>| EndCondition {
            end: [End::Left, End::Right][end[0] as usize],
            derivative: end[1] as usize,
            value: end[2],
        };
        let ends: Vec<_> = case["ends"].as_array().unwrap().iter().map(numbers).map(condition).collect();
        let rule = Smoothing::Penalty(case["penalty"].as_f64().unwrap());
        let fit = Fit::new().degree(count(&case["degree"])).smoothing(rule).end_conditions(&ends);
        let fit = case["period"].as_f64().map_or(fit, |period| fit.period(period));
        let fit = case["correlation"].as_f64().map_or(fit, |given| fit.correlation(Correlation::Given(given)));
        let name = format!("{}, degree {}, {rule:?}", case["name"], case["degree"]);
        (case, fit.fit(&x, &y, Some(&sigma)).expect(&name), name)
    })
}

#[test]
fn every_derivative_and_error_matches_the_dense_solution() {
    for (case, spline, name) in exact_cases() {
        let at = numbers(&case["at"]);
        for (derivative, expected) in case["derivatives"].as_array().unwrap().iter().map(numbers).enumerate() {
            let (found, tolerance) =
                (spline.evaluate(derivative, &at[..6]).unwrap(), 1e-12 * 4f64.powi(derivative as i32));
            // Fixed ends pass the rounding errors of the curve's own size to derivatives that the penalty all but removes.
            let least = if case["name"] == "ends" { largest(&numbers(&case["derivatives"][0])) } else { 0.0 };
            let error = distance(&found, &expected);
            assert!(error <= tolerance * largest(&expected).max(least), "{name}, derivative {derivative}: {error:e}");
        }
        let exported = Spline::from_bspline(spline.degree(), spline.knots(), spline.coefficients()).unwrap();
        assert_close(&exported.evaluate(0, &at[..6]).unwrap(), &numbers(&case["derivatives"][0]), 1e-10, &name);
        assert_close(&spline.standard_errors(0, &at).unwrap(), &numbers(&case["errors"]), 1e-10, &name);
        let trace: f64 = numbers(&case["leverages"]).iter().sum();
        assert_relative_eq!(spline.report().unwrap().degrees_of_freedom, trace, epsilon = 1e-11);
        for integral in case["integrals"].as_array().unwrap().iter().map(numbers) {
            let error = spline.integral_error(integral[0], integral[1]).unwrap();
            assert_close(&[error], &integral[2..], 1e-8, &format!("{name}, {integral:?}"));
        }
    }
}

#[test]
fn high_degrees_on_many_random_points_match_band_elimination_in_150_digits() {
    for case in json("exact-large.json") {
        let (mut x, noise) = (congruential(count(&case["count"]), 1), congruential(count(&case["count"]), 2));
        x.sort_by(f64::total_cmp);
        let y: Vec<f64> = x.iter().zip(noise).map(|(x, noise)| (10.0 * x).sin() + 0.3 * noise).collect();
        let fit =
            Fit::new().degree(count(&case["degree"])).smoothing(Smoothing::Penalty(case["penalty"].as_f64().unwrap()));
        let (spline, at) =
            (fit.fit(&x, &y, None).unwrap(), x.iter().copied().step_by(count(&case["step"])).collect::<Vec<_>>());
        let exported = Spline::from_bspline(spline.degree(), spline.knots(), spline.coefficients()).unwrap();
        for spline in [spline, exported] {
            assert_close(&spline.evaluate(0, &at).unwrap(), &numbers(&case["values"]), 1e-12, &format!("{fit:?}"));
        }
    }
}

#[test]
fn every_rule_and_option_works_at_each_degree() {
    let mut rng = Rng::with_seed(31);
    let x: Vec<f64> = (0..240).map(|_| f64::from(rng.u32(0..150)) / 150.0).collect();
    let (truth, sigma) = (map(&x, |x| (TAU * x).sin()), [0.1; 240]);
    let y = noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.1);
    let spiked: Vec<f64> = y.iter().enumerate().map(|(index, y)| y + 9.0 * f64::from(index % 20 == 7)).collect();
    for (degree, periodic) in (1..=11).step_by(2).flat_map(|degree| [(degree, false), (degree, true)]) {
        let fit = if periodic { Fit::new().period(1.0) } else { Fit::new() }.degree(degree);
        let first = fit.fit(&x, &y, Some(&sigma)).unwrap();
        let report = first.report().unwrap();
        for rule in [Smoothing::Penalty(report.penalty), Smoothing::DegreesOfFreedom(report.degrees_of_freedom)] {
            let again = fit.smoothing(rule).fit_columns(&x, &[&spiked[..], &y].concat(), 2, Some(&sigma)).unwrap();
            assert_close(again[1].coefficients(), first.coefficients(), 1e-8, &format!("{fit:?}, {rule:?}"));
        }
        let looser = fit.smoothing(Smoothing::Residual(1.2 * report.residual)).fit(&x, &y, Some(&sigma)).unwrap();
        let (misses, is_polynomial) =
            (differences(&looser.evaluate(0, &x).unwrap(), &y), looser.report().unwrap().penalty > 1e15);
        assert!(
            is_polynomial || (dense::dot(&misses, &misses) * 100.0 / report.residual - 1.2).abs() < 1e-8,
            "{fit:?}"
        );

        let rules = [Smoothing::Automatic, Smoothing::Reml, Smoothing::Gcv, Smoothing::KnownNoise];
        for (fit, y) in rules.map(|rule| (fit.smoothing(rule), &y)).into_iter().chain([(fit.robust(true), &spiked)]) {
            let spline = fit.fit(&x, y, Some(&sigma)).unwrap();
            let (error, stated) = (
                rms(&differences(&spline.evaluate(0, &x).unwrap(), &truth)),
                rms(&spline.standard_errors(0, &x).unwrap()),
            );
            assert!(error < 0.045 && error < 1.6 * stated && stated < 0.06, "{fit:?}: {error}, stated {stated}");
        }
    }
    for degree in [2, 13] {
        assert_refused(Fit::new().degree(degree).fit(&x, &y, None), ErrorKind::IncompatibleOptions, "even or above 11");
    }
    assert_refused(Fit::new().degree(7).fit(&[0.0, 1.0, 2.0], &y[..3], None), ErrorKind::TooFewPoints, "needs 4");
}

#[test]
fn the_quintic_is_the_one_to_differentiate() {
    let (mut rng, x) = (Rng::with_seed(32), linspace(0.0, 1.0, 200));
    let (y, curvature) = (noisy(&mut rng, &x, |x| (TAU * x).cos(), 0.002), map(&x, |x| -TAU * TAU * (TAU * x).cos()));
    let error = |degree| {
        rms(&differences(&Fit::new().degree(degree).fit(&x, &y, None).unwrap().evaluate(2, &x).unwrap(), &curvature))
    };
    assert!(error(5) < 1.0 && 5.0 * error(5) < error(3), "{} and {}", error(3), error(5));
}
