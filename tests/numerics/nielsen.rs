//! SPLFIT and SPLVAL against the originals' recorded outputs, their guide and dense solutions.

use crate::common::legacy::*;
use crate::common::*;
use approx::assert_abs_diff_eq;
use fastrand::Rng;

const FREE: [[f64; 4]; 2] = [[0.0; 4]; 2];
const NATURAL: [[f64; 4]; 2] = [[0.0, 0.0, 1.0, 0.0]; 2];

#[test]
fn agrees_with_the_originals() {
    let cases = json("splfit-cases.json");
    assert_eq!(cases.len(), 40);
    for case in cases {
        let rows: Vec<Vec<f64>> = case["tyw"].as_array().unwrap().iter().map(numbers).collect();
        let [t, y, w] =
            [0, 1, 2].map(|column| rows.iter().filter_map(|row| row.get(column).copied()).collect::<Vec<_>>());
        let bc = [0, 1].map(|row| numbers(&case["bc"][row]).try_into().unwrap());
        let fit = splfit(&t, &y, &w, &numbers(&case["x"]), bc);
        assert_eq!(fit.as_ref().err().map_or(0, |&fail| fail as usize), count(&case["fail"]), "{}", case["name"]);
        let Ok(fit) = fit else { continue };
        assert_abs_diff_eq!(fit.sdy, case["sdy"].as_f64().unwrap(), epsilon = 1e-9);
        for (field, actual) in [
            ("c", &fit.c),
            ("pp", &fit.pp),
            ("sdc", &fit.sdc),
            ("values", &fit.values(&numbers(&case["t"]))),
            ("derivatives", &fit.splval(&[case["t1"].as_f64().unwrap()], 1, 6).unwrap()),
            ("extrema", &fit.splval(&[], 2, 40).unwrap()),
        ] {
            assert!(distance(actual, &numbers(&case[field])) <= 1e-9, "{}, {field}: {actual:?}", case["name"]);
        }
    }
}

#[test]
fn gives_the_guides_first_example() {
    let t = linspace(0.0, 3.0, 6);
    let fit = splfit(&t, &map(&t, |t| 1.0 / (1.0 + 2.0 * t * t)), &[], &[0.0, 1.0, 2.0, 3.0], FREE).unwrap();
    assert!(distance(&fit.c, &[1.0, 0.7893, 0.2135, 0.1101, 0.0558, 0.0526]) <= 5e-5);
    let pp = [
        [0.0, 1.0, -0.6322, -0.2315, 0.2039],
        [1.0, 0.3402, -0.4835, 0.3802, -0.1231],
        [2.0, 0.1138, -0.0924, 0.0109, 0.0203],
        [3.0, 0.0526, -0.0096, 0.0719, 0.0],
    ];
    assert!(distance(&fit.pp, pp.as_flattened()) <= 5e-5);
    assert_eq!((fit.sdy, fit.sdc), (0.0, vec![0.0; 6]));
}

#[test]
fn gives_the_guides_fits_to_the_absolute_value() {
    let t = linspace(-0.95, 0.95, 20);
    let fit = |knots: &[f64]| splfit(&t, &map(&t, f64::abs), &[], knots, NATURAL).unwrap();
    assert_abs_diff_eq!(fit(&linspace(-1.0, 1.0, 5)).sdy, 2.1110e-2, epsilon = 5e-7);
    let exact = fit(&[-1.0, 0.0, 0.0, 0.0, 1.0]);
    assert!(exact.sdy < 1e-15);
    assert!(
        distance(&exact.pp, &[-1.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0]) < 1e-14
    );
}

#[test]
fn a_single_interval_agrees_with_a_dense_solution() {
    let mut rng = Rng::with_seed(8);
    let t = map(&random_sites(&mut rng, 15), |t| 2.0 * t);
    let y = noisy(&mut rng, &t, f64::exp, 0.1);
    // The cubic Bernstein polynomials on [0, 2], and their values and two derivatives at either end.
    let rows: Vec<Vec<f64>> = t
        .iter()
        .map(|&t| (0..4).map(|j| dense::b_spline(&[0., 0., 0., 0., 2., 2., 2., 2.], j, 3, 0, t)).collect())
        .collect();
    let at_ends = [
        [[1.0, 0.0, 0.0, 0.0], [-1.5, 1.5, 0.0, 0.0], [1.5, -3.0, 1.5, 0.0]],
        [[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, -1.5, 1.5], [0.0, 1.5, -3.0, 1.5]],
    ];
    // The last left condition does not involve the first coefficient.
    for left in [[0.0; 4], [1.0, 0.0, 0.0, 0.7], [1.0, 0.3, 0.1, 1.0], [1.5, 1.0, 0.0, 2.0]] {
        for right in [[0.0; 4], [0.0, 1.0, 0.0, 7.0], [2.0, 0.5, 0.2, -1.0]] {
            let active = [left, right].into_iter().zip(at_ends).filter(|(bc, _)| *bc != [0.0; 4]);
            let mut constraints: Vec<_> = active
                .map(|(bc, end)| {
                    ((0..4).map(|j| dense::dot(&bc[..3], &end.map(|row| row[j]))).collect::<Vec<_>>(), bc[3])
                })
                .collect();
            let c = dense::constrained_least_squares(&rows, &y, &constraints);
            let fit = splfit(&t, &y, &[], &[0.0, 2.0], [left, right]).unwrap();
            assert_close(&fit.c, &c, 1e-11, "C");

            let misses = differences(&y, &rows.iter().map(|row| dense::dot(row, &c)).collect::<Vec<_>>());
            assert_abs_diff_eq!(
                fit.sdy,
                (dense::dot(&misses, &misses) / (11 + constraints.len()) as f64).sqrt(),
                epsilon = 1e-11
            );
            // A free coefficient's variance is the sum of its squared responses to each point.
            constraints.iter_mut().for_each(|constraint| constraint.1 = 0.0);
            let response = |point| {
                dense::constrained_least_squares(
                    &rows,
                    &(0..15).map(|i| f64::from(i == point)).collect::<Vec<_>>(),
                    &constraints,
                )[2]
            };
            assert_abs_diff_eq!(
                fit.sdc[2],
                fit.sdy * (0..15).map(|point| response(point).powi(2)).sum::<f64>().sqrt(),
                epsilon = 1e-11
            );
        }
    }
}

#[test]
fn few_points_to_an_interval_agree_with_a_dense_solution() {
    let mut rng = Rng::with_seed(31);
    // A double knot leaves an empty interval, and a cluster gives one interval far more points than the others.
    let mut x = linspace(0.0, 1.0, 14);
    x[6] = x[5];
    let knots = [&[0.0; 3], &x[..], &[1.0; 3]].concat();
    for (spread, cluster, noise) in [(60, 0, 0.1), (60, 130, 0.1), (60, 0, 1e-6), (400, 0, 0.1)] {
        let t =
            [linspace(0.0, 0.999, spread), map(&random_sites(&mut rng, 130)[..cluster], |t| 0.7 + 0.05 * t)].concat();
        let (y, w) = (noisy(&mut rng, &t, |t| t * t * t - t, noise), noisy(&mut rng, &t, |_| 2.0, 0.3));
        let row = |(&t, w): (&f64, &f64)| (0..16).map(|j| w * dense::b_spline(&knots, j, 3, 0, t)).collect();
        let rows: Vec<Vec<f64>> = t.iter().zip(&w).map(row).collect();
        let sides: Vec<f64> = y.iter().zip(&w).map(|(y, w)| y * w).collect();
        let (c, fit) = (dense::constrained_least_squares(&rows, &sides, &[]), splfit(&t, &y, &w, &x, FREE).unwrap());
        assert_close(&fit.c, &c, 1e-12, "C");
        let misses = differences(&sides, &rows.iter().map(|row| dense::dot(row, &c)).collect::<Vec<_>>());
        assert_close(&[fit.sdy], &[(dense::dot(&misses, &misses) / (t.len() - 16) as f64).sqrt()], 1e-9, "SDY");
    }
}

#[test]
fn standard_deviations_scale_with_y_beyond_the_range_of_their_squares() {
    let t = linspace(0.0, 1.0, 30);
    let y = noisy(&mut Rng::with_seed(32), &t, f64::exp, 0.1);
    let at_scale = |scale: f64| {
        let fit = splfit(&t, &map(&y, |y| y * scale), &[], &[0.0, 0.5, 1.0], FREE).unwrap();
        map(&fit.splval(&[0.3], 1, 6).unwrap(), |value| value / scale)
    };
    for scale in [1e-200, 1e200] {
        assert_close(&at_scale(scale), &at_scale(1.0), 1e-12, "F");
    }
}

#[test]
fn a_point_on_a_fourfold_knot_belongs_to_the_left() {
    let t = linspace(-4.0, 4.0, 9);
    let fit = splfit(&t, &map(&t, |t| f64::from(t > 0.0)), &[], &[-4.0, 0.0, 0.0, 0.0, 0.0, 4.0], FREE).unwrap();
    assert!(distance(&fit.values(&[1e-9, 0.0, 5.0, -5.0]), &[1.0, 0.0, 1.0, 0.0]) < 1e-13);
    assert_abs_diff_eq!(fit.splval(&[0.0], 1, 6).unwrap()[0], 0.0, epsilon = 1e-13);
    // Without the point at 4, the right side has three points for its four coefficients.
    assert_eq!(splfit(&t[..8], &t[..8], &[], &fit.x, FREE).unwrap_err(), 5);
}

#[test]
fn a_point_at_a_fixed_end_tells_nothing_new() {
    let t = [0.0, 1.0, 2.0];
    assert_eq!(splfit(&t, &t, &[], &[0.0, 2.0], [[1.0, 0.0, 0.0, 0.0], [0.0; 4]]).unwrap_err(), 5);
    assert_close(
        &splfit(&t, &t, &[], &[0.0, 2.0], [NATURAL[0], [0.0; 4]]).unwrap().values(&[0.5]),
        &[0.5],
        1e-14,
        "line",
    );
}

#[test]
fn heavy_weights_do_not_swamp_light_ones() {
    let mut rng = Rng::with_seed(9);
    let t = random_sites(&mut rng, 3000);
    let w: Vec<f64> = (0..3000).map(|i| if i % 700 == 350 { 1e16 } else { 1.0 }).collect();
    let fit = splfit(&t, &map(&t, |t| t * t * t), &w, &linspace(0.0, 1.0, 9), FREE).unwrap();
    assert_close(&fit.values(&t), &map(&t, |t| t * t * t), 10.0 * 3000f64.sqrt() * f64::EPSILON, "cubic");
}

#[test]
fn every_failure_has_its_code_and_message() {
    let (t, nan) = (linspace(0.0, 3.0, 7), f64::NAN);
    let spoiled = |index: usize, value: f64| [&t[..index], &[value], &t[index + 1..]].concat();
    let fails = |result: Result<Splfit, i32>, fail: i32, message: &str| {
        assert_eq!(result.unwrap_err(), fail, "{message}");
        assert_message(message);
    };
    fails(splfit(&t, &t, &[], &[], FREE), 1, "NX = 0");
    fails(splfit(&t, &t, &[], &[0.0, 2.0, 1.0, 3.0], FREE), 2, "X(3) = 1.0");
    fails(splfit(&t, &t, &[], &[0.0, 3.0, 3.0], FREE), 2, "X(3) = 3.0");
    fails(splfit(&spoiled(2, 9.0), &t, &[], &[0.0, 3.0], FREE), 3, "TYW(3,1) = 9.0 lies outside");
    fails(splfit(&t, &t, &[0.0; 7], &[0.0, 3.0], FREE), 4, "too few active points: 0");
    fails(splfit(&[], &[], &[], &[0.0, 3.0], NATURAL), 4, "needs 2");
    fails(splfit(&[1.0, 1.0, 2.0, 2.0, 3.0], &t[..5], &[], &[0.0, 3.0], FREE), 5, "between 0.0 and 3.0");
    fails(splfit(&[0.0, 1e-200, 2e-200, 3.0], &[0.0, 1.0, 0.0, 1.0], &[], &[0.0, 3.0], FREE), 5, "barely determine");
    fails(splfit(&t, &spoiled(4, nan), &[], &[0.0, 3.0], FREE), 6, "TYW(5,2) = NaN");
    fails(splfit(&t, &t, &spoiled(6, f64::INFINITY), &[0.0, 3.0], FREE), 6, "TYW(7,3) = inf");
    fails(splfit(&t, &t, &[], &[0.0, nan, 3.0], FREE), 6, "X(2) = NaN");
    fails(splfit(&t, &t, &[], &[0.0, 3.0], [[0.0; 4], [1.0, 0.0, 0.0, nan]]), 6, "BC(2,4) = NaN");

    let line = splfit(&t, &spoiled(0, nan), &t, &[0.0, 3.0], FREE).unwrap();
    assert_eq!(line.splval(&[], 2, 0), Ok(vec![]));
    assert_eq!(line.splval(&t, 3, 9), Err((1, 0)));
    assert_eq!(line.splval(&[3.5], 1, 9), Err((2, 0)));
    assert_eq!(line.splval(&t, 0, 6), Err((3, 7)));
    assert_eq!(line.splval(&spoiled(1, nan), 0, 7), Err((6, 0)));
    assert_message("T(2) = NaN");
}

#[test]
fn extrema_that_lie_very_close_are_averaged() {
    let t = linspace(-1.0, 1.0, 9);
    let turns = |gap: f64| {
        let fit = splfit(&t, &map(&t, |t| t * t * t / 3.0 - gap * gap * t), &[], &[-1.0, 1.0], FREE).unwrap();
        fit.splval(&[], 2, 4).unwrap().len()
    };
    assert_eq!([turns(1e-4), turns(1e-2)], [1, 2]);
}
