//! Periodic smoothing splines, and those with a shape or end conditions.

use crate::common::*;
use crate::properties::config;
use crate::user_cases::assert_refused;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Curvature, End, EndCondition, ErrorKind, Fit, Method, Monotone, Outside, Smoothing, Spline};
use proptest::prelude::*;
use std::f64::consts::TAU;

#[test]
fn a_periodic_fit_joins_smoothly_and_does_not_depend_on_where_its_period_starts() {
    let mut rng = Rng::with_seed(23);
    for (count, penalty) in
        [2, 3, 40, 3000].into_iter().flat_map(|count| [1e-9, 1e-3, 1e3, 1e30].map(|penalty| (count, penalty)))
    {
        let x = random_sites(&mut rng, count);
        let (y, fit) = (
            noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.2),
            Fit::new().period(1.0).smoothing(Smoothing::Penalty(penalty)),
        );
        let spline = fit.fit(&x, &y, None).unwrap();
        let (lower, upper) = spline.domain();
        for derivative in 0..3 {
            let ends = spline.evaluate(derivative, &[lower, upper]).unwrap();
            assert!(
                (ends[0] - ends[1]).abs() <= 1e-9 * largest(&spline.evaluate(derivative, &x).unwrap()),
                "{count} points, {penalty:e}, derivative {derivative}: {ends:?}"
            );
        }
        let scattered: Vec<f64> = x.iter().map(|x| x + f64::from(rng.i32(-3..4))).collect();
        assert_close(
            &fit.fit(&scattered, &y, None).unwrap().evaluate(0, &x).unwrap(),
            &spline.evaluate(0, &x).unwrap(),
            1e-9,
            "other periods",
        );
    }
}

#[test]
fn a_monotone_fit_is_monotone_everywhere_and_optimal() {
    let mut rng = Rng::with_seed(24);
    for trial in 0..60 {
        let (count, penalty) = (rng.usize(4..60), 1e-7 * 1e8f64.powf(rng.f64()));
        let (sign, direction) = [(1.0, Monotone::Increasing), (-1.0, Monotone::Decreasing)][trial % 2];
        let x = random_sites(&mut rng, count);
        let y = noisy(&mut rng, &x, |x| f64::from(x > 0.5) - 0.4 * x, 0.1);
        let spline = Fit::new().monotone(direction).smoothing(Smoothing::Penalty(penalty)).fit(&x, &y, None).unwrap();
        assert!(
            spline.evaluate(1, &linspace(-1.0, 2.0, 9000)).unwrap().iter().all(|slope| sign * slope > -1e-11),
            "trial {trial}"
        );

        let objective = |coefficients: &[f64]| {
            let spline = Spline::from_bspline(3, spline.knots(), coefficients).unwrap();
            count as f64 * rms(&differences(&spline.evaluate(0, &x).unwrap(), &y)).powi(2)
                + penalty * roughness(&spline, 2)
        };
        // Raising or lowering all the coefficients from one on spans every way to go.
        let (coefficients, least) = (spline.coefficients(), objective(spline.coefficients()));
        for (from, step) in (0..coefficients.len()).flat_map(|from| [1e-5, -1e-5].map(|step| (from, step))) {
            let moved: Vec<f64> =
                coefficients.iter().enumerate().map(|(index, c)| c + step * f64::from(index >= from)).collect();
            if moved.windows(2).all(|pair| sign * (pair[1] - pair[0]) >= 0.0) {
                assert!(objective(&moved) >= least * (1.0 - 1e-10), "trial {trial}, from {from}");
            }
        }
    }
}

#[test]
fn a_monotone_fit_leaves_a_monotone_curve_alone_and_flattens_a_contrary_one() {
    let x = random_sites(&mut Rng::with_seed(25), 200);
    let y = noisy(&mut Rng::with_seed(26), &x, f64::exp, 0.02);
    assert_eq!(
        Fit::new().monotone(Monotone::Increasing).fit(&x, &y, None).unwrap().coefficients(),
        knotwork::smooth(&x, &y).unwrap().coefficients()
    );
    let flat = Fit::new().monotone(Monotone::Decreasing).fit(&x, &y, None).unwrap();
    assert_close(&flat.evaluate(0, &x).unwrap(), &[y.iter().sum::<f64>() / 200.0; 200], 1e-9, "the mean");
    assert_relative_eq!(flat.report().unwrap().degrees_of_freedom, 1.0, max_relative = 1e-4);
}

#[test]
fn a_shaped_fit_has_the_errors_of_the_free_one_and_an_extension_that_keeps_its_sign() {
    let x = random_sites(&mut Rng::with_seed(25), 200);
    let y = noisy(&mut Rng::with_seed(26), &x, |x| (9.0 * x).sin(), 0.1);
    let free = knotwork::smooth(&x, &y).unwrap();
    for (signs, outside) in [([1.0, 0.0, 0.0], Outside::Constant), ([1.0, 0.0, 1.0], Outside::Error)] {
        let shaped = with_signs(Fit::new(), signs).fit(&x, &y, None).unwrap();
        assert_eq!(shaped.outside(), outside);
        assert_close(&shaped.leverages(&x, None).unwrap(), &free.leverages(&x, None).unwrap(), 1e-9, "leverages");
        let [own, expected] = [&shaped, &free]
            .map(|it| map(&it.standard_errors(0, &x).unwrap(), |error| error / it.report().unwrap().noise));
        assert_close(&own, &expected, 1e-9, "errors");
    }
    let preserving = Fit::new().method(Method::ShapePreserving).fit(&x, &y, Some(&[0.1; 200])).unwrap();
    for spline in [preserving, free.derivative(1).unwrap()] {
        assert_refused(spline.standard_errors(0, &x), ErrorKind::Unavailable, "no standard errors");
    }
}

/// Knots are left out from the left, so the mirror image loses other ones.
#[test]
fn the_knots_that_a_shaped_fit_leaves_out_do_not_matter() {
    let mut rng = Rng::with_seed(29);
    for trial in 0..48 {
        let (decades, penalty) = ([0.0, 2.0, 4.0][trial % 3], 10f64.powf(-8.0 + 5.0 * rng.f64()));
        let x = random_sites(&mut rng, 1000);
        let y = noisy(&mut rng, &x, [|x: f64| (4.0 * x).floor(), |x: f64| (20.0 * x).sin().max(0.0)][trial / 24], 0.3);
        let sigma: Vec<f64> = x.iter().map(|_| 10f64.powf(decades * (rng.f64() - 0.5))).collect();
        let [own, mirrored] = [1.0, -1.0].map(|sign| {
            let signs = if trial < 24 { [0.0, sign, 0.0] } else { [1.0, 0.0, 0.0] };
            let (fit, x) =
                (with_signs(Fit::new().smoothing(Smoothing::Penalty(penalty)), signs), map(&x, |x| sign * x));
            fit.fit(&x, &y, Some(&sigma)).unwrap().evaluate(0, &x).unwrap()
        });
        let range = largest(&map(&y, |value| value - y.iter().copied().fold(f64::INFINITY, f64::min)));
        assert!(distance(&own, &mirrored) < 1e-3 * range, "trial {trial}: {:e}", distance(&own, &mirrored) / range);
    }
}

#[test]
fn a_monotone_fit_takes_many_points_and_a_target_residual() {
    let (mut rng, truth) = (Rng::with_seed(27), |x: f64| (40.0 * (x - 0.5)).tanh());
    for (count, rule) in
        [(50_000, Smoothing::Automatic), (300, Smoothing::Residual(330.0)), (300, Smoothing::Penalty(0.0))]
    {
        let x = random_sites(&mut rng, count);
        let y = noisy(&mut rng, &x, truth, 0.1);
        let spline =
            Fit::new().monotone(Monotone::Increasing).smoothing(rule).fit(&x, &y, Some(&vec![0.1; count])).unwrap();
        assert_signs(&spline, [0.0, 1.0, 0.0]);
        assert!(spline.extrema().unwrap().is_empty());
        assert!(
            rms(&differences(&spline.evaluate(0, &x).unwrap(), &map(&x, truth))) < 0.1 * (60.0 / count as f64).sqrt()
        );
        if let Smoothing::Residual(target) = rule {
            assert_relative_eq!(spline.report().unwrap().residual, target, max_relative = 1e-6);
        }
    }
}

fn with_signs(fit: Fit, [value, slope, curvature]: [f64; 3]) -> Fit {
    let fit = if slope == 0.0 {
        fit
    } else {
        fit.monotone(if slope > 0.0 { Monotone::Increasing } else { Monotone::Decreasing })
    };
    let fit = if curvature == 0.0 {
        fit
    } else {
        fit.curvature(if curvature > 0.0 { Curvature::Convex } else { Curvature::Concave })
    };
    fit.nonnegative(value > 0.0)
}

#[track_caller]
fn assert_signs(spline: &Spline, signs: [f64; 3]) {
    let (lower, upper) = spline.domain();
    let beyond = if spline.outside() == Outside::Error { vec![] } else { vec![lower - 9.0, upper + 9.0] };
    let at = [linspace(lower, upper, 3000), spline.knots().to_vec(), beyond].concat();
    for (derivative, sign) in signs.into_iter().enumerate() {
        let values = spline.evaluate(derivative, &at).unwrap();
        let rounding = if derivative < 2 { 0.0 } else { 1e-8 * (1.0 + largest(&values)) };
        assert!(values.iter().all(|value| sign * value >= -rounding), "derivative {derivative} of {spline:?}");
    }
}

#[test]
fn every_shape_reaches_the_optimum_of_a_dense_quadratic_program() {
    for case in json("dense-shapes.json") {
        let ([x, y], signs) =
            (["x", "y"].map(|field| numbers(&case[field])), numbers(&case["signs"]).try_into().unwrap());
        let fit =
            Fit::new().degree(count(&case["degree"])).smoothing(Smoothing::Penalty(case["penalty"].as_f64().unwrap()));
        let spline = with_signs(fit, signs).fit(&x, &y, None).unwrap();
        let range = y.iter().copied().fold(f64::MIN, f64::max) - y.iter().copied().fold(f64::MAX, f64::min);
        let error =
            distance(&spline.evaluate(0, &linspace(x[0], x[x.len() - 1], 41)).unwrap(), &numbers(&case["values"]));
        assert!(error < 1e-3 * range, "{fit:?}, {signs:?}: {error}");
        assert_signs(&spline, signs);
    }
}

/// Shapes form a cone that holds the constants, so the optimum gains nothing from being shifted or scaled.
#[test]
fn a_shaped_fit_of_many_points_is_stationary_and_is_the_free_fit_far_from_where_it_binds() {
    let mut rng = Rng::with_seed(49);
    for (count, signs) in [1000, 20_000].into_iter().flat_map(|count| {
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 1.0, 1.0]].map(|signs| (count, signs))
    }) {
        let (x, penalty) = (random_sites(&mut rng, count), 1e-8 * count as f64);
        let y = noisy(&mut rng, &x, |x| (x - 0.3).max(0.0).powi(2), 1e-4);
        let fit = Fit::new().smoothing(Smoothing::Penalty(penalty));
        let (free, shaped) = (fit.fit(&x, &y, None).unwrap(), with_signs(fit, signs).fit(&x, &y, None).unwrap());
        assert!(shaped.knots().len() < count / 2, "{count} points, {signs:?}");
        assert_signs(&shaped, signs);

        let values = shaped.evaluate(0, &x).unwrap();
        let misses = differences(&y, &values);
        let along: f64 = misses.iter().zip(&values).map(|(miss, value)| miss * value).sum();
        assert_relative_eq!(along, penalty * roughness(&shaped, 2), max_relative = 1e-4);
        assert!(signs[0] > 0.0 || misses.iter().sum::<f64>().abs() < 1e-9, "{count} points, {signs:?}");
        let far = linspace(0.5, 0.9, 200);
        let apart = distance(&shaped.evaluate(0, &far).unwrap(), &free.evaluate(0, &far).unwrap());
        assert!(apart < 1e-6, "{count} points, {signs:?}: {apart}");
    }
}

#[test]
fn a_floor_on_the_residual_is_a_true_one() {
    let rising = |y: &[f64], target: f64| {
        let fit = Fit::new().monotone(Monotone::Increasing).smoothing(Smoothing::Residual(target));
        fit.fit(&linspace(0.0, y.len() as f64 - 1.0, y.len()), y, None)
    };
    for y in [&[0.0, 5.0, 6.0, 11.0, 12.0][..], &[0.0, 8.0, 9.0, 17.0]] {
        let spline = rising(y, 0.0).unwrap();
        assert_close(&spline.evaluate(0, &linspace(0.0, y.len() as f64 - 1.0, y.len())).unwrap(), y, 1e-10, "through");
        assert_signs(&spline, [0.0, 1.0, 0.0]);
    }
    let stairs = [0.0, 0.0, 1.0, 1.0, 2.0, 2.0];
    for target in [0.05, 0.034] {
        assert_relative_eq!(rising(&stairs, target).unwrap().report().unwrap().residual, target, max_relative = 1e-5);
    }
    assert_refused(rising(&stairs, 0.03), ErrorKind::UnreachableTarget, "below 0.033");
}

#[test]
fn end_conditions_hold_with_a_shape_or_say_that_they_cannot() {
    let x = linspace(0.0, 1.0, 40);
    let y = noisy(&mut Rng::with_seed(48), &x, |x| x.powi(4), 0.05);
    let condition = |end, derivative, value| EndCondition { end, derivative, value };
    let like_a_distribution =
        [condition(End::Left, 0, 0.0), condition(End::Left, 1, 0.0), condition(End::Right, 0, 1.0)];
    let rising = Fit::new().monotone(Monotone::Increasing);
    let spline = rising.end_conditions(&like_a_distribution).fit(&x, &y, None).unwrap();
    assert_close(
        &[spline.evaluate(0, &[0.0, 1.0]).unwrap(), spline.evaluate(1, &[0.0]).unwrap()].concat(),
        &[0.0, 1.0, 0.0],
        1e-9,
        "ends",
    );
    assert_signs(&spline, [0.0, 1.0, 0.0]);
    assert_refused(
        rising.end_conditions(&[condition(End::Left, 1, -1.0)]).fit(&x, &y, None),
        ErrorKind::IncompatibleOptions,
        "contradict",
    );

    // A cubic with its own end curvatures is its own smoothing spline, whatever the penalty.
    let (bent, cubic) = ([condition(End::Left, 2, 2.0), condition(End::Right, 2, 8.0)], map(&x, |x| x * x * (1.0 + x)));
    let spline = Fit::new().smoothing(Smoothing::Penalty(1e3)).end_conditions(&bent).fit(&x, &cubic, None).unwrap();
    assert_close(&spline.evaluate(0, &x).unwrap(), &cubic, 1e-13, "the cubic");
    assert_refused(
        Fit::new().degree(5).end_conditions(&[condition(End::Left, 3, 1.0)]).fit(&x, &y, None),
        ErrorKind::IncompatibleOptions,
        "raise the degree",
    );
    assert_refused(
        Fit::new().end_conditions(&[bent[0], like_a_distribution[1]]).fit(&x, &y, None),
        ErrorKind::InvalidArgument,
        "contradicts",
    );
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn a_shape_holds_everywhere_with_any_other_option(seed: u64, count in 4..80usize, signs in (0..=1, -1..=1, -1..=1), half in 0..4usize, robust: bool, offset in 0..2) {
        let (rng, signs) = (&mut Rng::with_seed(seed), <[i32; 3]>::from(signs).map(f64::from));
        let x = map(&random_sites(rng, count), |x| if seed % 3 == 0 { (50.0 * x).round() } else { x });
        let y = noisy(rng, &x, |x| 1e6 * f64::from(offset) + (9.0 * x).sin().max(0.0), 0.1);
        let sigma: Vec<f64> = x.iter().map(|_| 10f64.powf(-2.0 * rng.f64())).collect();
        let degree = if signs[2] == 0.0 { 2 * half + 1 } else { 3 };
        prop_assume!(x.chunk_by(|a, b| a == b).count() >= 6);
        assert_signs(&with_signs(Fit::new().degree(degree).robust(robust), signs).fit(&x, &y, Some(&sigma)).unwrap(), signs);
    }
}
