//! SMOOTH against the paper's table and the conditions that characterise its solution.

use crate::common::legacy::*;
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;

fn residual(a: &[f64], y: &[f64], dy: &[f64]) -> f64 {
    a.iter().zip(y).zip(dy).filter(|(_, dy)| **dy != 0.0).map(|((a, y), dy)| ((a - y) / dy).powi(2)).sum()
}

/// The largest jump in value, slope or curvature, over the largest term that goes into one.
fn jumps(x: &[f64], [a, b, c, d]: &[Vec<f64>; 4]) -> f64 {
    let relative = |right: &[f64], terms: &dyn Fn(usize, f64) -> [f64; 4]| {
        let terms: Vec<[f64; 4]> = (1..x.len()).map(|i| terms(i - 1, x[i] - x[i - 1])).collect();
        let from_left: Vec<f64> = terms.iter().map(|terms| terms.iter().sum()).collect();
        distance(&from_left, &right[1..]) / largest(terms.as_flattened()).max(1e-300)
    };
    largest(&[
        relative(a, &|i, h| [a[i], h * b[i], h * h * c[i], h * h * h * d[i]]),
        relative(b, &|i, h| [b[i], 2.0 * h * c[i], 3.0 * h * h * d[i], 0.0]),
        relative(c, &|i, h| [c[i], 3.0 * h * d[i], 0.0, 0.0]),
    ])
}

#[test]
fn gives_the_papers_table() {
    let x = map(&linspace(0.0, 180.0, 181), f64::to_radians);
    let (y, h) = (map(&x, |x| (x.sin() * 1e4).round() / 1e4), x[1]);
    // As printed for S = 0; for S = 180, the exact solution by SciPy, where the paper has 1.3e-5, 0.21e-3, 0.0042, 0.16.
    for (s, expected, half_digits) in [
        (0.0, [3.0e-5, 3.4e-3, 0.67, 74.0], [5e-7, 5e-5, 5e-3, 0.5]),
        (180.0, [1.517e-5, 0.2379e-3, 0.004233, 0.1682], [5e-9, 5e-8, 5e-7, 5e-5]),
    ] {
        let [a, b, c, d] = smooth::<f64>(&x, &y, &[5e-5 / 3f64.sqrt(); 181], s);
        let error = |count: usize, error_at: &dyn Fn(usize) -> f64| rms(&(0..count).map(error_at).collect::<Vec<_>>());
        let errors = [
            error(181, &|i| a[i] - x[i].sin()),
            error(180, &|i| b[i] + h * (c[i] + 0.75 * h * d[i]) - (x[i] + 0.5 * h).cos()),
            error(181, &|i| 2.0 * c[i] + x[i].sin()),
            error(180, &|i| 6.0 * d[i] + (x[i] + 0.5 * h).cos()),
        ];
        assert!(
            (0..4).all(|order| (errors[order] - expected[order]).abs() <= half_digits[order]),
            "S = {s}: {errors:?}"
        );
    }
}

#[test]
fn a_million_random_abscissae_from_interpolation_to_the_straight_line() {
    let mut rng = Rng::with_seed(10);
    let x = random_sites(&mut rng, 1_000_000);
    let (y, dy, n) = (noisy(&mut rng, &x, |x| (20.0 * x).sin(), 0.1), vec![0.1; x.len()], x.len() as f64);
    let line = smooth::<f64>(&x, &y, &dy, 1e300);
    assert_eq!(largest(&line[2]) + largest(&line[3]), 0.0);
    let most = residual(&line[0], &y, &dy);
    for s in [0.0, 1e-6, 1.0, 0.5 * n, 0.99 * n, 1.01 * n, 10.0 * n, 0.999_999 * most] {
        let pieces = smooth::<f64>(&x, &y, &dy, s);
        assert_relative_eq!(residual(&pieces[0], &y, &dy), s, max_relative = 1e-6, epsilon = 1e-20);
        assert!(jumps(&x, &pieces) < 1e-9, "S = {s}: {:e}", jumps(&x, &pieces));
    }
}

/// Equation 6: the third derivative jumps by one constant times each weighted residual.
#[test]
fn meets_the_conditions_for_a_minimum_in_either_direction() {
    let mut rng = Rng::with_seed(11);
    for trial in 0..300 {
        let count = rng.usize(3..200);
        let mut x = random_sites(&mut rng, count);
        x[1] = x[0] + (x[1] - x[0]) * [1.0, 1e-9][trial % 2];
        if trial % 3 == 0 {
            x.reverse();
        }
        let (y, dy) =
            (noisy(&mut rng, &x, |x| (9.0 * x).sin(), 0.2), (0..count).map(|_| 0.1 + rng.f64()).collect::<Vec<_>>());
        let s = residual(&smooth::<f64>(&x, &y, &dy, 1e300)[0], &y, &dy) * 1e-4f64.powf(rng.f64());
        let pieces = smooth::<f64>(&x, &y, &dy, s);
        let [a, _, c, d] = &pieces;
        assert_relative_eq!(residual(a, &y, &dy), s, max_relative = 1e-8);
        assert!(
            jumps(&x, &pieces) < 1e-10 && c[0] == 0.0 && c[count - 1] == 0.0,
            "trial {trial}: {:e}",
            jumps(&x, &pieces)
        );
        let steps = differences(d, &[&[0.0], &d[..count - 1]].concat());
        let pulls: Vec<f64> = (0..count).map(|i| (y[i] - a[i]) / (dy[i] * dy[i])).collect();
        let multiplier = dense::dot(&steps, &pulls) / dense::dot(&pulls, &pulls);
        assert!(multiplier * (x[1] - x[0]) > 0.0);
        assert_close(&steps, &map(&pulls, |pull| multiplier * pull), 1e-9, &format!("trial {trial}"));
    }
}

#[test]
fn real_is_double_precision_rounded_once() {
    let mut rng = Rng::with_seed(12);
    let mut x = rounded::<f32>(&random_sites(&mut rng, 1000));
    x.dedup();
    let (y, dy) = (rounded::<f32>(&noisy(&mut rng, &x, f64::exp, 0.125)), vec![0.125; x.len()]);
    assert_eq!(
        smooth::<f32>(&x, &y, &dy, 900.0),
        smooth::<f64>(&x, &y, &dy, 900.0).map(|array| rounded::<f32>(&array))
    );
}

#[test]
fn a_bound_near_or_below_the_rounding_errors_still_gives_a_fit() {
    let x = linspace(0.0, 1.0, 200);
    for (y, exponent) in
        [map(&x, f64::exp), map(&x, |x| 0.3 * x - 0.1)].iter().flat_map(|y| (9..25).map(move |e| (y, e)))
    {
        let deviation = 10f64.powi(-exponent);
        let [a, ..] = smooth::<f64>(&x, y, &[deviation; 200], 200.0);
        assert!(rms(&differences(&a, y)) <= 1.001 * deviation + 1e-15, "1e-{exponent}");
    }
}

#[test]
fn two_points_after_the_first_element_give_their_line() {
    let [a, b, c, d] = smooth_from::<f64>(2, &[f64::NAN, 3.0, 1.0], &[f64::NAN, 5.0, 1.0], &[f64::NAN, 1.0, 2.0], 4.0);
    assert_eq!([a, b, c, d], [[7.0, 5.0, 1.0], [7.0, 2.0, 2.0], [7.0, 0.0, 0.0], [7.0, 0.0, 0.0]]);
}

#[test]
fn a_zero_deviation_pins_a_point_and_a_vast_one_frees_it() {
    let x = linspace(0.0, 1.0, 40);
    let (mut y, mut dy) = (noisy(&mut Rng::with_seed(13), &x, |x| (6.0 * x).sin(), 0.1), vec![-0.1; 40]);
    (dy[0], dy[1], dy[20], dy[30], y[30]) = (0.0, 0.0, 0.0, 1e300, 50.0);
    let [a, ..] = smooth::<f64>(&x, &y, &dy, 60.0);
    assert_relative_eq!(residual(&a, &y, &dy), 60.0, max_relative = 1e-8);
    assert_close(&[a[0], a[1], a[20]], &[y[0], y[1], y[20]], 1e-14, "pinned");
    assert!(a[30].abs() < 1.2);
}

#[test]
fn bad_input_gives_nan_and_a_message() {
    let (good, nan) = ([0.0, 1.0, 2.0, 3.0], f64::NAN);
    for (n1, x, y, dy, s, message) in [
        (0, good, good, good, 1.0, "N1 = 0"),
        (4, good, good, good, 1.0, "N2 = 4 is not above N1"),
        (2, [0.0, 1.0, 2.0, 2.0], good, good, 1.0, "X(4) = 2.0 is not above"),
        (1, [3.0, 2.0, 2.5, 0.0], good, good, 1.0, "X(3) = 2.5 is not below"),
        (2, good, [0.0, 0.0, nan, 0.0], good, 1.0, "Y(3) = NaN"),
        (1, good, good, [1.0, f64::INFINITY, 1.0, 1.0], 1.0, "DY(2) = inf"),
        (1, good, good, good, nan, "S = NaN"),
    ] {
        assert!(smooth_from::<f32>(n1, &x, &y, &dy, s).iter().all(|array| array[3].is_nan()));
        assert_message(message);
    }
}
