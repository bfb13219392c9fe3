//! Evaluation, extension, roots and extrema of splines whose answers are known.

use crate::common::*;
use crate::user_cases::assert_refused;
use fastrand::Rng;
use knotwork::{ErrorKind, Fit, Method, Outside, Spline};

fn polynomial(degree: usize, function: fn(f64) -> f64, from: f64, to: f64) -> Spline {
    let x = linspace(from, to, 3 * degree + 4);
    Fit::new().method(Method::Interpolation).degree(degree).fit(&x, &map(&x, function), None).unwrap()
}

#[test]
fn values_derivatives_and_integrals_follow_the_same_extension() {
    // The value, slope and curvature at 0 and at 3, then the integral between them.
    for (outside, expected) in [
        (Outside::Constant, [1.0, 8.0, 0.0, 0.0, 0.0, 0.0, 12.75]),
        (Outside::Linear, [-2.0, 20.0, 3.0, 12.0, 0.0, 0.0, 17.25]),
        (Outside::Polynomial, [0.0, 27.0, 0.0, 27.0, 0.0, 18.0, 20.25]),
        (Outside::Periodic, [1.0, 1.0, 3.0, 3.0, 6.0, 6.0, 11.25]),
    ] {
        let spline = polynomial(3, |x| x * x * x, 1.0, 2.0).with_outside(outside).unwrap();
        let mut results: Vec<f64> =
            (0..3).flat_map(|derivative| spline.evaluate(derivative, &[0.0, 3.0]).unwrap()).collect();
        results.push(-spline.integral(3.0, 0.0).unwrap());
        assert_close(&results, &expected, 1e-10, &format!("{outside:?}"));
    }
    let strict = polynomial(3, |x| x, 1.0, 2.0).with_outside(Outside::Error).unwrap();
    for derivative in [0, 3, 9] {
        assert_refused(strict.evaluate(derivative, &[1.0, 2.0, 2f64.next_up()]), ErrorKind::OutsideDomain, "x[2]");
    }
    assert_refused(strict.integral(0.5, 2.0), ErrorKind::OutsideDomain, "from = 0.5");
    assert_close(
        &[strict.integral(1.0, 2.0).unwrap(), strict.integral(2.0, 2.0).unwrap()],
        &[1.5, 0.0],
        1e-15,
        "to the very end",
    );
}

#[test]
fn points_that_are_not_finite_are_refused_wherever_they_stand() {
    let spline = polynomial(3, |x| x * x * x, 0.0, 1.0).with_outside(Outside::Polynomial).unwrap();
    for (index, derivative) in (0..70).flat_map(|index| [0, 3, 4].map(|derivative| (index, derivative))) {
        let mut x = vec![-1.0; 70];
        x[index] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][index % 3];
        assert_eq!(spline.evaluate(derivative, &x).unwrap_err().index(), Some(index));
    }
    assert_refused(spline.value(1e200), ErrorKind::Numerical, "floating-point range");
}

#[test]
fn a_result_does_not_depend_on_order_neighbours_or_threads() {
    let mut rng = Rng::with_seed(18);
    for degree in [0, 1, 3, 5, 8] {
        // Strongly clustered, so that some buckets hold many knots.
        let knots = map(&random_sites(&mut rng, 300), |x| x.powi(9));
        let spline = Spline::from_bspline(degree, &knots, &noisy(&mut rng, &knots, |_| 0.0, 1.0)).unwrap();
        let mut x = [map(&random_sites(&mut rng, 100_000), |x| x.powi(9)), knots.clone()].concat();
        x.sort_by(f64::total_cmp);
        let mut shuffle: Vec<usize> = (0..x.len()).collect();
        rng.shuffle(&mut shuffle);
        let shuffled = |values: &[f64]| shuffle.iter().map(|&index| values[index]).collect::<Vec<_>>();
        for derivative in [0, 2] {
            let (sorted, mut out) = (spline.evaluate(derivative, &x).unwrap(), vec![0.0; x.len()]);
            spline.evaluate_into(derivative, &shuffled(&x), &mut out, 3).unwrap();
            assert!(out == shuffled(&sorted), "degree {degree}, derivative {derivative}");
        }
    }
}

#[test]
fn roots_that_touch_or_repeat_count_once() {
    assert_close(&polynomial(2, |x| (x - 0.3).powi(2), 0.0, 1.0).roots(0.0).unwrap(), &[0.3], 1e-7, "double root");
    assert_close(&polynomial(3, |x| (x - 0.5).powi(3), 0.0, 1.0).roots(0.0).unwrap(), &[0.5], 1e-4, "triple root");
    assert_close(
        &polynomial(4, |x| x * (x - 1.0) * (x - 0.5) * (x - 0.5001), 0.0, 1.0).roots(0.0).unwrap(),
        &[0.0, 0.5, 0.5001, 1.0],
        1e-10,
        "close roots",
    );
}

#[test]
fn one_piece_of_high_degree_gives_up_all_its_roots() {
    // The Chebyshev polynomial of degree 15.
    let x = map(&linspace(0.0, std::f64::consts::PI, 16), f64::cos);
    let spline = Fit::new()
        .method(Method::Interpolation)
        .degree(15)
        .fit(&x, &map(&x, |x| (15.0 * x.acos()).cos()), None)
        .unwrap();
    let angles = linspace(14.5, 0.5, 15);
    assert_close(
        &spline.roots(0.0).unwrap(),
        &map(&angles, |angle| (angle * std::f64::consts::PI / 15.0).cos()),
        1e-11,
        "roots",
    );
    assert_eq!(spline.extrema().unwrap().len(), 14);
}

#[test]
fn level_stretches_corners_and_jumps() {
    let plateau =
        Spline::from_bspline(1, &[0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0], &[0.0, 2.0, 2.0, 2.0, 0.0, 1.0]).unwrap();
    assert_eq!(plateau.roots(2.0).unwrap(), [1.0, 3.0]);
    assert_eq!(
        plateau.extrema().unwrap().iter().map(|it| (it.x, it.is_maximum)).collect::<Vec<_>>(),
        [(2.0, true), (4.0, false)]
    );
    let step = Spline::from_bspline(0, &[0.0, 1.0, 2.0], &[-1.0, 1.0]).unwrap();
    assert_eq!(
        (step.roots(0.0).unwrap(), step.roots(1.0).unwrap(), step.value(1.0).unwrap()),
        (vec![], vec![1.0, 2.0], 1.0)
    );
}

#[test]
fn a_periodic_spline_counts_its_seam_once() {
    let hat = Spline::from_bspline(1, &[0.0, 0.0, 1.0, 2.0, 2.0], &[0.0, 1.0, 0.0])
        .unwrap()
        .with_outside(Outside::Periodic)
        .unwrap();
    assert_eq!(hat.roots(0.0).unwrap(), [0.0]);
    assert_eq!(
        hat.extrema().unwrap().iter().map(|it| (it.x, it.is_maximum)).collect::<Vec<_>>(),
        [(0.0, false), (1.0, true)]
    );
}

#[test]
fn a_bad_import_names_its_fault() {
    for (degree, knots, coefficients, message) in [
        (26, &[0.0; 60][..], &[0.0; 33][..], "degree = 26"),
        (1, &[0.0, 1.0, 2.0], &[0.0], "the number of knots = 3"),
        (1, &[0.0, 0.0, 1.0, 1.0], &[0.0], "the number of coefficients = 1"),
        (1, &[0.0, 2.0, 1.0, 3.0], &[0.0; 2], "knots[2] = 1.0"),
        (1, &[0.0, 1.0, 1.0, 3.0], &[0.0; 2], "interval empty"),
        (1, &[0.0, 0.0, 1.0, 1.0], &[0.0, f64::NAN], "coefficients[1] = NaN"),
    ] {
        assert_refused(Spline::from_bspline(degree, knots, coefficients), ErrorKind::InvalidArgument, message);
    }
}

#[test]
fn an_integral_over_many_pieces_is_that_of_the_polynomial() {
    let x = map(&linspace(0.0, 1.0, 300), |x| 0.5 * x * (1.0 + x));
    let interpolation = Fit::new().method(Method::Interpolation).outside(Outside::Polynomial);
    let spline = interpolation.fit(&x, &map(&x, |x| 4.0 * x * x * x - 1.0), None).unwrap();
    let antiderivative = |x: f64| x.powi(4) - x;
    for (from, to) in [(0.1, 0.3), (x[7], x[250]), (1.001, 0.5), (-0.001, 1.001)] {
        let exact = antiderivative(to) - antiderivative(from);
        assert!((spline.integral(from, to).unwrap() - exact).abs() < 1e-13, "from {from} to {to}");
    }
}
