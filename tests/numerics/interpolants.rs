//! Shape-preserving and periodic interpolation, periodic least squares, and very few points.

use crate::common::*;
use crate::properties::config;
use crate::user_cases::assert_refused;
use fastrand::Rng;
use knotwork::{End, EndCondition, ErrorKind, Fit, Method, Spline};
use proptest::prelude::*;
use std::f64::consts::TAU;

#[test]
fn they_agree_with_scipy() {
    for case in json("scipy-interpolants.json") {
        let [x, y, at] = ["x", "y", "at"].map(|field| numbers(&case[field]));
        let fit = match case["degree"].as_u64() {
            Some(degree) => Fit::new().method(Method::Interpolation).degree(degree as usize).period(1.0),
            None => Fit::new().method(Method::ShapePreserving),
        };
        let spline = fit.fit(&x, &y, None).unwrap();
        let exported = Spline::from_bspline(spline.degree(), spline.knots(), spline.coefficients()).unwrap();
        for (derivative, expected) in case["derivatives"].as_array().unwrap().iter().map(numbers).enumerate() {
            for spline in [&spline, &exported] {
                assert_close(&spline.evaluate(derivative, &at).unwrap(), &expected, 1e-11, &format!("{fit:?}"));
            }
        }
    }
}

#[test]
fn two_or_three_points_give_the_line_or_the_parabola() {
    for method in [Method::Interpolation, Method::AutomaticKnots] {
        let fit = Fit::new().method(method);
        assert_close(
            &fit.fit(&[1.0, 3.0], &[2.0, 6.0], None).unwrap().evaluate(0, &[2.5]).unwrap(),
            &[5.0],
            1e-15,
            "line",
        );
        let parabola = fit.fit(&[0.0, 3.0, 1.0], &[0.0, 9.0, 1.0], None).unwrap();
        assert_close(&parabola.evaluate(0, &[0.5, 2.0]).unwrap(), &[0.25, 4.0], 1e-15, "parabola");
        assert_refused(fit.degree(3).fit(&[0.0, 3.0, 1.0], &[0.0; 3], None), ErrorKind::TooFewPoints, "needs 4");
    }
}

#[test]
fn periodic_least_squares_names_a_stretch_without_points() {
    let (x, knots) = (linspace(0.3, 0.7, 40), linspace(0.1, 0.9, 9));
    let fit = Fit::new().method(Method::LeastSquares).knots(&knots).period(1.0);
    assert_refused(fit.domain(0.0, 1.0).fit(&x, &x, None), ErrorKind::TooFewPoints, "Schoenberg-Whitney");
    assert_refused(fit.domain(0.0, 2.0).fit(&x, &x, None), ErrorKind::IncompatibleOptions, "lower + period");
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn shape_preserving_stays_between_neighbouring_points(seed: u64, count in 2..40usize, periodic: bool) {
        let rng = &mut Rng::with_seed(seed);
        let (x, fit) = (random_sites(rng, count), Fit::new().method(Method::ShapePreserving));
        let y: Vec<f64> = x.iter().map(|_| f64::from(rng.i32(-2..5).max(0))).collect();
        let spline = if periodic { fit.period(1.0) } else { fit }.fit(&x, &y, None).unwrap();
        for (x, y) in x.windows(2).zip(y.windows(2)) {
            let values = spline.evaluate(0, &linspace(x[0], x[1], 30)).unwrap();
            prop_assert!(distance(&[values[0], values[29]], y) < 1e-9);
            prop_assert!(values.windows(2).all(|pair| (pair[1] - pair[0]) * (y[1] - y[0]).signum() >= -1e-14));
        }
        let (lower, upper) = spline.domain();
        let slopes = spline.evaluate(1, &[lower, upper]).unwrap();
        prop_assert!(!periodic || (slopes[0] - slopes[1]).abs() < 1e-6 * (1.0 + slopes[0].abs()));
    }

    /// Each unknown is the sum of the B-splines that are a whole period apart.
    #[test]
    fn periodic_least_squares_agrees_with_a_dense_solution(seed: u64, degree in 1..=7usize, intervals in 1..14usize) {
        let rng = &mut Rng::with_seed(seed);
        let knots: Vec<f64> = (1..intervals).map(|knot| (knot as f64 + 0.5 * rng.f64()) / intervals as f64).collect();
        let phases: Vec<f64> = (0..90).map(|point| (f64::from(point) + 0.9 * rng.f64()) / 90.0).collect();
        let (x, y) = (phases.iter().map(|phase| phase + f64::from(rng.i32(-2..3))).collect::<Vec<_>>(), noisy(rng, &phases, |x| (TAU * x).sin(), 0.2));
        let spline = Fit::new().method(Method::LeastSquares).degree(degree).knots(&knots).period(1.0).domain(0.0, 1.0).fit(&x, &y, Some(&[1.0; 90])).unwrap();
        let row = |&x: &f64| (0..intervals).map(|unknown| (unknown..intervals + degree).step_by(intervals).map(|j| dense::b_spline(spline.knots(), j, degree, 0, x)).sum()).collect::<Vec<f64>>();
        let rows: Vec<_> = phases.iter().map(row).collect();
        let unknowns = dense::constrained_least_squares(&rows, &y, &[]);
        assert_close(&spline.evaluate(0, &x).unwrap(), &rows.iter().map(|row| dense::dot(row, &unknowns)).collect::<Vec<_>>(), 1e-9, "values");
        prop_assert!((spline.leverages(&x, Some(&[1.0; 90])).unwrap().iter().sum::<f64>() - intervals as f64).abs() < 1e-8);
    }

    #[test]
    fn periodic_interpolation_joins_smoothly_at_any_degree(seed: u64, degree in 1..=25usize, count in 2..40usize) {
        let rng = &mut Rng::with_seed(seed);
        let x: Vec<f64> = (0..count).map(|point| (point as f64 + 0.2 * rng.f64()) / count as f64).collect();
        let y = map(&x, |x| (TAU * x + 1.0).sin());
        let spline = Fit::new().method(Method::Interpolation).degree(degree).period(1.0).fit(&x, &y, None).unwrap();
        prop_assert!(distance(&spline.evaluate(0, &map(&x, |x| x + 1.0)).unwrap(), &y) < 1e-9);
        for derivative in 0..degree.min(3) {
            let ends = spline.evaluate(derivative, &[x[0], spline.domain().1]).unwrap();
            prop_assert!((ends[0] - ends[1]).abs() < 1e-7 * (1.0 + ends[0].abs()));
        }
    }
}

/// With its knots given, the interpolant comes from least squares in B-splines instead.
#[test]
fn the_tridiagonal_cubic_is_that_of_least_squares() {
    let mut rng = Rng::with_seed(7);
    let condition = |end, derivative| (derivative > 0).then_some(EndCondition { end, derivative, value: 0.7 });
    for (points, layout) in [5, 6, 7, 12, 300].into_iter().flat_map(|points| [0, 1, 2].map(|layout| (points, layout))) {
        let mut x = linspace(0.0, 1.0, points);
        x[1..points - 1].iter_mut().for_each(|x| *x += 0.9 * (rng.f64() - 0.5) / points as f64);
        match layout {
            1 => x[2] = x[1] + 1e-4 * (x[2] - x[1]),
            2 => x = map(&x, |x| 1e6 + x * x),
            _ => {}
        }
        let at = linspace(x[0] - 0.01, x[points - 1] + 0.01, 997);
        let y = noisy(&mut rng, &x, f64::sin, 0.1);
        let check = |fit: Fit, x: &[f64], y: &[f64]| {
            let own = fit.fit(x, y, None).unwrap();
            let expected = fit.knots(&own.knots()[4..own.knots().len() - 4]).fit(x, y, None).unwrap();
            assert_eq!((own.knots(), own.report()), (expected.knots(), expected.report()));
            assert_close(own.coefficients(), expected.coefficients(), 1e-9, &format!("{fit:?}"));
            for derivative in 0..3 {
                let [own, expected] = [&own, &expected].map(|spline| spline.evaluate(derivative, &at).unwrap());
                assert_close(&own, &expected, 1e-9, &format!("derivative {derivative}, layout {layout}, {fit:?}"));
            }
        };
        let (fit, [reversed_x, reversed_y]) = (
            Fit::new().method(Method::Interpolation),
            [&x, &y].map(|all| all.iter().rev().copied().collect::<Vec<_>>()),
        );
        for (left, right) in (0..9).map(|pair| (pair / 3, pair % 3)) {
            let conditions: Vec<_> =
                condition(End::Left, left).into_iter().chain(condition(End::Right, right)).collect();
            check(fit.end_conditions(&conditions), &x, &y);
        }
        for fit in [fit, fit.period(1.125)] {
            check(fit, &x, &y);
            check(fit, &reversed_x, &reversed_y);
        }
    }
}

/// A slope depends on two chords only, so a short stretch, which is compared with SciPy, has the same.
#[test]
fn a_long_shape_preserving_interpolant_is_that_of_its_stretches() {
    let (mut rng, fit) = (Rng::with_seed(8), Fit::new().method(Method::ShapePreserving));
    for points in [256, 257, 258, 513, 700] {
        let x = random_sites(&mut rng, points);
        let y = noisy(&mut rng, &x, |x| 300.0 * x, 0.3);
        let whole = fit.fit(&x, &y, None).unwrap();
        assert_eq!(whole.coefficients(), fit.fit(&x, &y, Some(&vec![2.0; points])).unwrap().coefficients());
        let exported = Spline::from_bspline(3, whole.knots(), whole.coefficients()).unwrap();
        for step in 0..points - 1 {
            let (near, at) = (step.saturating_sub(1)..points.min(step + 3), [0.3 * x[step] + 0.7 * x[step + 1]]);
            let expected = fit.fit(&x[near.clone()], &y[near], None).unwrap().evaluate(0, &at).unwrap();
            for spline in [&whole, &exported] {
                assert_close(&spline.evaluate(0, &at).unwrap(), &expected, 1e-12, &format!("{step} of {points}"));
            }
        }
    }
}
