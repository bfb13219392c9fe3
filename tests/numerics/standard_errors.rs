//! Standard errors, against the response of a fit to each point and against simulation.

use crate::common::*;
use crate::user_cases::assert_refused;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Correlation, End, EndCondition, ErrorKind, Fit, Method, Outside, Smoothing};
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
        let never_ends = outside == Outside::Periodic && format!("{fit:?}").contains("period: Some");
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
            } else if smooths && derivative < 4 && !(derivative > 1 && never_ends) {
                // These also allow for bias.
                let is_enough = |(error, sampling): (&f64, &f64)| *error >= sampling * (1.0 - 1e-6) - 1e-14;
                assert!(errors.iter().zip(&sampling).all(is_enough), "{what}: {errors:?} {sampling:?}");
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
        ("quintic", Fit::new().degree(5)),
        ("automatic knots", Fit::new().method(Method::AutomaticKnots)),
        (
            "automatic knots for a residual",
            Fit::new().method(Method::AutomaticKnots).smoothing(Smoothing::Residual(300.0 * 0.04)),
        ),
        ("least squares", Fit::new().method(Method::LeastSquares).knots(&knots)),
    ] {
        let mut covered = [0.0; 2];
        for _ in 0..300 {
            let x = random_sites(&mut rng, 300);
            let spline = fit.fit(&x, &noisy(&mut rng, &x, |x| truth(0, x), 0.2), None).unwrap();
            for derivative in 0..2 {
                let misses = differences(&spline.evaluate(derivative, &x).unwrap(), &map(&x, |x| truth(derivative, x)));
                covered[derivative] += share_covered(&misses, &spline.standard_errors(derivative, &x).unwrap()) / 300.0;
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

#[test]
fn few_points_get_an_honest_error_or_none() {
    let (x, y) = (linspace(0.0, 5.0, 6), [0.1, 0.8, 1.0, 0.2, -0.7, -0.9]);
    // Rounding to one decimal alone leaves about 0.03.
    assert!(knotwork::smooth(&x, &y).unwrap().standard_errors(0, &[2.5]).unwrap()[0] > 0.03);
    for rule in [Smoothing::DegreesOfFreedom(5.5), Smoothing::Penalty(1e-6)] {
        let spline = Fit::new().smoothing(rule).fit(&x, &y, None).unwrap();
        assert_refused(spline.standard_errors(0, &x), ErrorKind::Unavailable, "nothing to estimate the noise from");
    }
    let (mut rng, x) = (Rng::with_seed(38), linspace(0.0, 1.0, 10));
    for rule in [Smoothing::Automatic, Smoothing::Reml, Smoothing::Gcv] {
        let covered = mean_of(200, || {
            let spline =
                Fit::new().smoothing(rule).fit(&x, &noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.05), None).unwrap();
            [coverage(&spline, 0, &x, &map(&x, |x| (TAU * x).sin()))]
        });
        assert!(covered[0] > 0.8, "{rule:?}: {covered:?}");
    }
}

fn coverage(spline: &knotwork::Spline, derivative: usize, at: &[f64], truth: &[f64]) -> f64 {
    let misses = differences(&spline.evaluate(derivative, at).unwrap(), truth);
    share_covered(&misses, &spline.standard_errors(derivative, at).unwrap())
}

fn mean_of<const LEN: usize>(trials: usize, mut trial: impl FnMut() -> [f64; LEN]) -> [f64; LEN] {
    (0..trials).fold([0.0; LEN], |sums, _| {
        let figures = trial();
        std::array::from_fn(|index| sums[index] + figures[index] / trials as f64)
    })
}

/// The truth is integrated Brownian motion, as the cubic's model has it.
#[test]
fn gaps_and_extrapolation_get_the_full_posterior() {
    let (mut rng, step) = (Rng::with_seed(39), 0.005f64);
    let observed: Vec<usize> = (0..70).chain(131..=200).collect();
    let x: Vec<f64> = observed.iter().map(|&index| index as f64 * step).collect();
    let covered = mean_of(500, || {
        let mut path = vec![[0.0; 2]];
        for index in 0..240 {
            let ([level, slope], kick) = (path[index], 10.0 * step.sqrt() * normal(&mut rng));
            path.push([
                level + step * (slope + 0.5 * kick + 10.0 * (step / 12.0).sqrt() * normal(&mut rng)),
                slope + kick,
            ]);
        }
        let y: Vec<f64> = observed.iter().map(|&index| path[index][0] + 0.02 * normal(&mut rng)).collect();
        let spline = knotwork::smooth(&x, &y).unwrap();
        [(100, 0), (240, 0), (100, 1), (240, 1)]
            .map(|(index, order)| coverage(&spline, order, &[index as f64 * step], &[path[index][order]]))
    });
    println!("values in a gap and outside, and slopes: {covered:.3?}");
    assert!(covered.iter().all(|share| (0.89..0.98).contains(share)), "{covered:?}");
}

#[test]
fn derivatives_at_the_ends_allow_for_the_curvature_there() {
    let curves: [fn(f64) -> [f64; 3]; 3] = [
        |x| [(TAU * x).cos(), -TAU * (TAU * x).sin(), -TAU * TAU * (TAU * x).cos()],
        |x| [4.0 * (x - 0.5).powi(2), 8.0 * (x - 0.5), 8.0],
        |x| [0.1, 0.3, 0.9].map(|factor| factor * (3.0 * x).exp()),
    ];
    let (mut rng, x) = (Rng::with_seed(40), linspace(0.0, 1.0, 150));
    for (curve, noise) in curves.into_iter().flat_map(|curve| [(curve, 0.005), (curve, 0.1)]) {
        let covered = mean_of(60, || {
            let spline = knotwork::smooth(&x, &noisy(&mut rng, &x, |x| curve(x)[0], noise)).unwrap();
            [1, 2].map(|order| coverage(&spline, order, &[0.0, 1.0], &[curve(0.0)[order], curve(1.0)[order]]))
        });
        assert!(covered.iter().all(|&share| share > 0.85), "noise {noise}: {covered:?}");
    }
}

/// Prints the figures in docs/accuracy.md with `--nocapture`.
#[test]
fn correlated_noise_is_allowed_for() {
    let mut rng = Rng::with_seed(41);
    for (even, correlation) in [true, false].into_iter().flat_map(|even| {
        [Correlation::Independent, Correlation::Given(0.6), Correlation::Estimated].map(|it| (even, it))
    }) {
        let [values, slopes, found] = mean_of(60, || {
            let x = if even { linspace(0.0, 1.0, 400) } else { random_sites(&mut rng, 400) };
            let mut gaps = differences(&x[1..], &x[..399]);
            gaps.sort_by(f64::total_cmp);
            let (mut noise, mut last) = (0.0, f64::NEG_INFINITY);
            let mut reading = |&x: &f64| {
                let kept = 0.6f64.powf((x - std::mem::replace(&mut last, x)) / gaps[199]);
                noise = kept * noise + (1.0 - kept * kept).sqrt() * normal(&mut rng);
                (TAU * x).sin() + 0.2 * noise
            };
            let y: Vec<f64> = x.iter().map(&mut reading).collect();
            let spline = Fit::new().correlation(correlation).fit(&x, &y, None).unwrap();
            let truths = [map(&x, |x| (TAU * x).sin()), map(&x, |x| TAU * (TAU * x).cos())];
            [
                coverage(&spline, 0, &x, &truths[0]),
                coverage(&spline, 1, &x, &truths[1]),
                spline.report().unwrap().correlation,
            ]
        });
        println!("{correlation:?}, even {even}: values {values:.3}, slopes {slopes:.3}, correlation {found:.3}");
        if correlation == Correlation::Independent {
            assert!(values < 0.7);
        } else {
            assert!([values, slopes].iter().all(|share| (0.92..0.985).contains(share)) && (found - 0.6).abs() < 0.03);
        }
    }
}
