//! What users do with a fit: its derivatives as splines, leverages, the errors of integrals, and storing it.

use crate::common::*;
use crate::degrees::exact_cases;
use crate::properties::{config, imported, random_spline};
use crate::user_cases::{assert_refused, every_kind_of_fit};
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{End, EndCondition, ErrorKind, Fit, Method, Outside, Smoothing, Spline};
use proptest::prelude::*;
use std::f64::consts::{PI, TAU};

const EXTENSIONS: [Outside; 5] =
    [Outside::Linear, Outside::Constant, Outside::Polynomial, Outside::Periodic, Outside::Zero];

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_derivative_as_a_spline_is_that_derivative_everywhere(seed: u64, degree in 0..=12usize, order in 0..15usize, extension in 0..5usize) {
        let rng = &mut Rng::with_seed(seed);
        let spline = imported(&random_spline(rng, degree)).with_outside(EXTENSIONS[extension]).unwrap();
        let (derived, at) = (spline.derivative(order as i32).unwrap(), [map(&random_sites(rng, 30), |x| 1.2 * x - 0.1), vec![0.0, 1.0]].concat());
        let restored = Spline::from_bspline(derived.degree(), derived.knots(), derived.coefficients()).unwrap().with_outside(derived.outside()).unwrap();
        prop_assert_eq!(derived.degree(), degree.saturating_sub(order));
        for derived in [derived, restored] {
            assert_close(&derived.evaluate(0, &at).unwrap(), &spline.evaluate(order, &at).unwrap(), 1e-8, "values");
        }
    }

    #[test]
    fn an_antiderivative_is_the_integral_or_refuses(seed: u64, degree in 0..=12usize, extension in 0..5usize) {
        let rng = &mut Rng::with_seed(seed);
        let spline = imported(&random_spline(rng, degree)).with_outside(EXTENSIONS[extension]).unwrap();
        let (once, twice) = (spline.derivative(-1).unwrap(), spline.derivative(-2).unwrap());
        let is_undefined = extension == 3 || (extension == 0 && degree > 1);
        for x in [random_sites(rng, 9), vec![0.0, 1.0, -1e-3, 1.001]].concat() {
            if is_undefined && !(0.0..=1.0).contains(&x) {
                assert_refused(once.value(x), ErrorKind::OutsideDomain, "outside");
            } else {
                let integral = spline.integral(0.0, x).unwrap();
                prop_assert!((once.value(x).unwrap() - integral).abs() < 1e-11 * (1.0 + integral.abs()));
            }
        }
        prop_assert!((twice.value(0.7).unwrap() - once.integral(0.0, 0.7).unwrap()).abs() < 1e-13);
    }
}

#[test]
fn roots_of_derivatives_are_inflection_points_and_quantiles() {
    let x = linspace(0.0, TAU, 201);
    let sine = Fit::new()
        .method(Method::Interpolation)
        .degree(5)
        .period(TAU)
        .fit(&x[..200], &map(&x[..200], |x| (x - 1.0).sin()), None)
        .unwrap();
    assert_close(&sine.derivative(2).unwrap().roots(0.0).unwrap(), &[1.0, 1.0 + PI], 1e-7, "inflection points");
    // With a mean of zero, the antiderivative is periodic too.
    assert_relative_eq!(sine.derivative(-1).unwrap().value(20.0).unwrap(), 1f64.cos() - 19f64.cos(), epsilon = 1e-9);
    let density = Fit::new().method(Method::Interpolation).fit(&x, &map(&x, |x| (-x).exp()), None).unwrap();
    assert_close(&density.derivative(-1).unwrap().roots(0.5).unwrap(), &[2f64.ln()], 1e-7, "the median");
    assert_refused(density.derivative(-23), ErrorKind::InvalidArgument, "order = -23");
    assert_refused(density.derivative(i32::MIN), ErrorKind::InvalidArgument, "limit of 25");
    assert_eq!(density.derivative(i32::MAX).unwrap().value(1.0), Ok(0.0));
}

#[test]
fn a_derivative_keeps_its_accuracy_between_close_knots() {
    for (case, spline, name) in exact_cases().filter(|(_, spline, _)| (3..=5).contains(&spline.degree())) {
        let found = spline.derivative(2).unwrap().evaluate(0, &numbers(&case["at"])[..6]).unwrap();
        assert_close(&found, &numbers(&case["derivatives"][2]), 1e-10, &name);
    }
}

#[test]
fn leverages_match_the_dense_solution() {
    for (case, spline, name) in exact_cases() {
        let (x, sigma) = (numbers(&case["x"]), numbers(&case["sigma"]));
        if case["name"] == "correlated" {
            assert_refused(spline.leverages(&x, Some(&sigma)), ErrorKind::Unavailable, "correlated");
        } else {
            assert_close(&spline.leverages(&x, Some(&sigma)).unwrap(), &numbers(&case["leverages"]), 1e-10, &name);
            assert_refused(spline.leverages(&x, None), ErrorKind::InvalidArgument, "sigma is missing");
            assert_refused(spline.leverages(&x[1..], None), ErrorKind::InvalidArgument, "number of points");
        }
    }
}

#[test]
fn leverages_add_up_to_the_degrees_of_freedom() {
    let mut rng = Rng::with_seed(45);
    let x: Vec<f64> = (0..80).map(|_| f64::from(rng.u32(0..60))).collect();
    let (mut y, mut sigma) = (noisy(&mut rng, &x, |x| x + (0.2 * x).sin(), 0.1), map(&x, |x| 0.1 + 0.001 * x));
    (y[3], sigma[5], sigma[9]) = (y[3] + 2.0, f64::INFINITY, 0.0);
    for fit in every_kind_of_fit() {
        let spline = fit.fit(&x, &y, Some(&sigma)).unwrap();
        let (leverages, report) = (spline.leverages(&x, Some(&sigma)).unwrap(), spline.report().unwrap());
        assert!(
            leverages[5] == 0.0 && leverages[9] > 0.999 && (leverages[3] == 0.0) == (report.outliers > 0),
            "{fit:?}"
        );
        if format!("{fit:?}").contains("monotone: None") {
            assert_relative_eq!(leverages.iter().sum::<f64>(), report.degrees_of_freedom, max_relative = 1e-6);
        }
    }
    let through = Fit::new().method(Method::Interpolation).fit(&[0.0, 1.0], &[3.0, 4.0], None).unwrap();
    assert_eq!(through.leverages(&[0.0, 1.0], None), Ok(vec![1.0; 2]));
}

#[test]
fn an_integrals_error_is_that_of_the_fit_as_a_linear_map() {
    let (x, knots) = (random_sites(&mut Rng::with_seed(46), 40), [0.2, 0.4, 0.4, 0.6, 0.8]);
    let (sigma, fit) = (map(&x, |x| 0.5 + x), Fit::new().method(Method::LeastSquares).knots(&knots));
    let impulses: Vec<f64> =
        (0..1600).map(|index| if index / 40 == index % 40 { sigma[index % 40] } else { 0.0 }).collect();
    let level = [End::Left, End::Right].map(|end| EndCondition { end, derivative: 1, value: 0.0 });
    let fits = [
        fit,
        fit.degree(2).end_conditions(&level),
        fit.period(1.0),
        Fit::new().method(Method::Interpolation).degree(1),
    ];
    for fit in fits.into_iter().flat_map(|fit| EXTENSIONS.map(|outside| fit.outside(outside))) {
        let responses = fit.fit_columns(&x, &impulses, 40, Some(&sigma)).unwrap();
        for (from, to) in [(0.1, 0.9), (0.7, 0.33), (-0.2, 2.6), (1.1, 1.2), (0.5, 0.5 + 1e-9), (0.3, 0.3)] {
            let integrals: Vec<f64> = responses.iter().map(|spline| spline.integral(from, to).unwrap()).collect();
            let (found, expected) =
                (responses[0].integral_error(from, to).unwrap(), dense::dot(&integrals, &integrals).sqrt());
            assert!(
                (found - expected).abs() <= 1e-7 * expected + 1e-14,
                "{fit:?}, from {from} to {to}: {found} for {expected}"
            );
        }
    }
}

/// The manual's recipe.
#[test]
fn a_spline_is_restored_whole_from_its_degree_knots_coefficients_and_extension() {
    let x = linspace(0.5, 6.0, 50);
    let (y, at) = (noisy(&mut Rng::with_seed(47), &x, f64::sin, 0.1), linspace(-9.0, 19.0, 200));
    let periodic = [Method::Smoothing, Method::LeastSquares, Method::Interpolation]
        .map(|method| Fit::new().method(method).degree(5).period(TAU));
    let others = EXTENSIONS.map(|outside| Fit::new().smoothing(Smoothing::DegreesOfFreedom(5.0)).outside(outside));
    for fit in every_kind_of_fit()
        .into_iter()
        .chain([Fit::new().nonnegative(true), Fit::new().method(Method::ShapePreserving)])
        .chain(periodic)
        .chain(others)
    {
        let spline = fit.fit(&x, &y, None).unwrap();
        let restored = Spline::from_bspline(spline.degree(), spline.knots(), spline.coefficients())
            .unwrap()
            .with_outside(spline.outside())
            .unwrap();
        assert_close(&restored.evaluate(0, &at).unwrap(), &spline.evaluate(0, &at).unwrap(), 1e-9, &format!("{fit:?}"));
    }
}
