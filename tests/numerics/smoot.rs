//! SMOOT against the listing's recorded outputs, the paper's figures and its own promises.

use crate::common::legacy::*;
use crate::common::smoot_problems::{disagreement, problem};
use crate::common::*;
use fastrand::Rng;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[test]
fn gives_the_listings_recorded_answers() {
    let mut codes = std::collections::BTreeSet::new();
    for case in json("smoot-listing.json") {
        let [ier, n] = ["ier", "n"].map(|field| case[field].as_i64().unwrap() as i32);
        let expected = SmootResult { ier, n, spline: BSpline { t: numbers(&case["t"]), c: numbers(&case["c"]) } };
        let problem = problem(count(&case["seed"]) as u64);
        let error = disagreement(&problem, &problem.solve::<f64>(), &expected);
        assert!(error <= 1e-7, "seed {}: {error:e}", case["seed"]);
        codes.insert(ier);
    }
    assert_eq!(Vec::from_iter(codes), [-2, -1, 0, 1]);
}

#[test]
fn real_is_double_precision_rounded() {
    for seed in 0..400 {
        let mut problem = problem(seed);
        // Far from the origin, REAL cannot tell clustered points apart.
        let start = problem.x[0];
        problem.x = rounded::<f32>(&map(&problem.x, |x| x - start));
        [problem.y, problem.w] = [&problem.y, &problem.w].map(|values| rounded::<f32>(values));
        (problem.xi, problem.xe, problem.s) = (0.0, problem.x[problem.x.len() - 1], f64::from(problem.s as f32));
        let (single, double) = (problem.solve::<f32>(), problem.solve::<f64>());
        if single.ier == 0 {
            // Rounding the coefficients can move the curve by this much.
            let reach = BSpline {
                c: map(&single.spline.c, |c| c.abs() * f64::from(f32::EPSILON) / 2.0),
                ..single.spline.clone()
            };
            let blur = SmootProblem { y: vec![0.0; problem.x.len()], ..problem.clone() }.residual(&reach) / problem.s;
            let ratio = problem.residual(&single.spline) / problem.s;
            assert!(
                (ratio - 1.0).abs() < 0.01 || (blur > 1e-4 && (ratio.sqrt() - 1.0).abs() < blur.sqrt()),
                "seed {seed}: {ratio}, {blur}"
            );
        }
        // Larger coefficients do not survive rounding, and a residual near 1% can take one more step.
        let on_the_edge = double.ier == 0 && (problem.residual(&double.spline) / problem.s - 1.0).abs() > 0.008;
        if largest(&double.spline.c) < 100.0 * largest(&problem.y)
            && problem.s != f64::from(1e-4 * problem.x.len() as f32)
            && !on_the_edge
        {
            assert_eq!((single.ier, single.n), (double.ier, double.n), "seed {seed}");
            if !double.spline.c.is_empty() {
                assert_close(
                    &single.spline.values(&problem.x),
                    &double.spline.values(&problem.x),
                    1e-5,
                    &format!("seed {seed}"),
                );
            }
        }
    }
}

fn breaks(spline: &BSpline) -> &[f64] {
    &spline.t[spline.order() - 1..=spline.c.len()]
}

/// The paper's noise is not printed, so each example takes the first draw that ends with its N.
fn paper_example(x: &[f64], truth: fn(f64) -> f64, deviation: f64, k: i32, n: i32) -> BSpline {
    let mut results = (0..2000).map(|seed| {
        let y = noisy(&mut Rng::with_seed(seed), x, truth, deviation);
        let variance = rms(&differences(&y, &map(x, truth))).powi(2);
        SmootProblem::new(x, &y, 1.0 / variance, k, 98.0).solve::<f64>()
    });
    results.find(|result| result.n == n && result.ier == 0).expect("no draw gives the paper's N").spline
}

#[test]
fn places_the_knots_of_examples_1_and_2() {
    let cosine = paper_example(&linspace(0.0, TAU, 101), f64::cos, 0.05, 5, 16);
    assert_close(breaks(&cosine), &linspace(0.0, TAU, 6), 1e-15, "example 1");
    let bell = paper_example(&linspace(-2.0, 2.0, 101), |x| 20.0 * (-x * x).exp(), 1.0, 3, 15);
    assert_close(breaks(&bell), &[-2.0, -1.48, -0.96, -0.48, 0.0, 0.48, 0.96, 1.48, 2.0], 1e-15, "example 2");
}

#[test]
fn places_the_knots_of_example_3() {
    // The knots depend on x and N alone, and too small an N returns the last ones that fitted.
    let x = linspace(0.0, 24.0, 25);
    let rough = SmootProblem::new(&x, &map(&x, |x| (x * x).sin()), 1.0, 3, 1e-3);
    let steps = |from: f64, step: f64, to: f64| linspace(from, to, ((to - from) / step) as usize + 1);
    let between_ends = |interior: Vec<f64>| [vec![0.0], interior, vec![24.0]].concat();
    for (n, s, expected) in [
        (18, 1e-3, between_ends(steps(3.0, 2.0, 21.0))),
        (15, 1e-3, steps(0.0, 3.0, 24.0)),
        (13, 1e-3, steps(0.0, 4.0, 24.0)),
        (29, 0.0, between_ends(steps(2.0, 1.0, 22.0))),
        (29, 1000.0, steps(0.0, 8.0, 24.0)),
    ] {
        assert_close(breaks(&SmootProblem { n, s, ..rough.clone() }.solve::<f32>().spline), &expected, 1e-15, "knots");
    }
}

/// The tables hold one draw of the noise for each row, and the noise decides the error. So each
/// printed error must be one that we reach too, and our typical error no more than the table's.
fn check_table(truth: fn(f64) -> f64, end: f64, integral: f64, k: i32, table: [f64; 12]) {
    let (mut rng, mut all) = (Rng::with_seed(2), Vec::new());
    let rows = [0.01, 0.05, 0.1].into_iter().flat_map(|accuracy| [26, 51, 101, 201].map(|m| (accuracy, m)));
    for ((accuracy, m), printed) in rows.zip(table) {
        let x = linspace(0.0, end, m);
        let errors = [(); 200].map(|()| {
            let noise = x.iter().map(|&x| accuracy * truth(x) * (2.0 * rng.f64() - 1.0)).collect::<Vec<_>>();
            let result =
                SmootProblem::new(&x, &differences(&map(&x, truth), &noise), rms(&noise).powi(-2), k, m as f64)
                    .solve::<f32>();
            assert!(result.ier <= 0);
            100.0 * (result.spline.splint::<f32>(0.0, end) / integral - 1.0).abs()
        });
        let as_good = errors.iter().filter(|error| **error <= printed).count();
        assert!(as_good >= 10, "{accuracy}, {m} points: {as_good} of 200 draws are within {printed}%");
        all.extend(errors);
    }
    all.sort_by(f64::total_cmp);
    println!("the median error is {:.2}%", all[all.len() / 2]);
    assert!(all[all.len() / 2] <= rms(&table));
}

#[test]
fn integrates_as_accurately_as_tables_1_and_2() {
    check_table(
        |x| (x * (1.0 - x)).sqrt(),
        1.0,
        PI / 8.0,
        3,
        [0.64, 0.20, 0.05, 0.05, 0.74, 0.39, 0.48, 0.35, 0.19, 0.17, 0.21, 0.42],
    );
    check_table(
        |x| 1.0 / (1.0 + 0.5 * x.cos()),
        FRAC_PI_2,
        1.209_199_576,
        5,
        [0.26, 0.03, 0.05, 0.02, 0.27, 0.15, 0.32, 0.41, 0.53, 0.22, 0.18, 0.30],
    );
}

#[test]
fn real_reaches_its_residual_at_every_noise_level() {
    let mut rng = Rng::with_seed(3);
    for trial in 0..1000 {
        let (deviation, m) = (3e-5 * 1e4f64.powf(rng.f64()), rng.usize(50..400));
        let x = rounded::<f32>(&if trial % 2 == 0 {
            linspace(0.0, 1.0, m)
        } else {
            map(&linspace(0.0, 1.0, m), |x| x * (1.0 + x) / 2.0)
        });
        let y = rounded::<f32>(&noisy(&mut rng, &x, |x| (14.0 * x).sin(), deviation));
        let problem = SmootProblem::new(&x, &y, f64::from(deviation.powi(-2) as f32), rng.i32(2..=5), m as f64);
        let result = problem.solve::<f32>();
        let ratio = problem.residual(&result.spline) / problem.s;
        assert!(
            (result.ier == 0 && (ratio - 1.0).abs() < 0.01) || (result.ier == -2 && ratio < 1.0),
            "trial {trial}: IER {}, {ratio}",
            result.ier
        );
    }
}

#[test]
fn has_no_cap_on_knots_or_low_degrees() {
    let mut rng = Rng::with_seed(4);
    let x = linspace(0.0, 1.0, 100_000);
    for (frequency, k, least_knots) in [(2000.0, 3, 1000), (60.0, 19, 58), (60.0, 25, 76)] {
        let problem = SmootProblem::new(&x, &noisy(&mut rng, &x, |x| (frequency * x).sin(), 0.1), 100.0, k, 1.01e5);
        let result = problem.solve::<f64>();
        let ratio = problem.residual(&result.spline) / problem.s;
        assert!(
            result.n >= least_knots
                && ((result.ier == 0 && ratio < 1.01 && ratio > 0.99) || (result.ier == -2 && ratio < 1.0)),
            "degree {k}"
        );
    }
}

#[test]
fn survives_weights_over_sixteen_decades() {
    let mut rng = Rng::with_seed(5);
    for trial in 0..100 {
        let x = random_sites(&mut rng, 120);
        let w: Vec<f64> = x.iter().map(|_| 1e16f64.powf(rng.f64())).collect();
        let y: Vec<f64> = x.iter().zip(&w).map(|(x, w)| (9.0 * x).sin() + normal(&mut rng) / w.sqrt()).collect();
        let problem = SmootProblem { w, ..SmootProblem::new(&x, &y, 1.0, 3, 120.0) };
        let result = problem.solve::<f64>();
        assert_eq!(result.ier, 0, "trial {trial}");
        assert!((problem.residual(&result.spline) / problem.s - 1.0).abs() < 0.01, "trial {trial}");
    }
}

#[test]
fn refuses_an_interpolant_that_its_precision_cannot_hold() {
    // With knots on the points, the swings of an even degree grow as the gaps do.
    let x: Vec<f64> = (0..30).map(|i| 1.5f64.powi(i)).collect();
    assert_eq!(SmootProblem::new(&x, &map(&x, |x| (x * x).sin()), 1.0, 4, 0.0).solve::<f32>().ier, 4);
    assert_message("too large for this precision");
}

#[test]
fn names_each_broken_restriction() {
    let x = linspace(0.0, 19.0, 20);
    type Spoiler = fn(&mut SmootProblem);
    let cases: [(Spoiler, &str); 14] = [
        (|it| it.k = 1, "K = 1 is less than 2"),
        (|it| it.k = i32::MIN, "K = -2147483648"),
        (|it| it.k = i32::MAX, "K = 2147483647 is above the limit"),
        (|it| it.k = 11, "M = 20 is less than 2*K"),
        (|it| it.x.clear(), "M = 0"),
        (|it| it.xi = 0.5, "XI = 0.5 is above X(1)"),
        (|it| it.xe = 18.0, "XE = 18.0 is below X(M)"),
        (|it| it.xe = f64::INFINITY, "XE = inf"),
        (|it| it.x[7] = 6.0, "X(8) = 6.0 is not above"),
        (|it| it.x[19] = f64::NAN, "X(20) = NaN"),
        (|it| it.y[0] = f64::NEG_INFINITY, "Y(1) = -inf"),
        (|it| it.w[16] = 0.0, "W(17) = 0.0 is not positive"),
        (|it| it.w[3] = f64::NAN, "W(4) = NaN"),
        (|it| it.s = f64::NAN, "S = NaN"),
    ];
    for (spoil, message) in cases {
        let mut problem = SmootProblem::new(&x, &x, 1.0, 3, 1.0);
        spoil(&mut problem);
        for result in [problem.solve::<f32>(), problem.solve::<f64>()] {
            assert_eq!((result.ier, result.n, result.spline.c.len()), (10, 24, 0));
            assert_message(message);
        }
    }
}

/// The listing stops with IER = 2 here, even in quadruple precision.
#[test]
fn converges_where_newtons_method_is_slow() {
    let x = linspace(0.0, 159.0, 160);
    let y = map(&x, |i| (-1f64).powf(i) * (0.5 * i).exp2());
    let problem = SmootProblem { w: map(&x, |i| (-i).exp2()), ..SmootProblem::new(&x, &y, 1.0, 3, 16.0) };
    let result = problem.solve::<f64>();
    assert!(result.ier == 0 && (problem.residual(&result.spline) / 16.0 - 1.0).abs() < 0.01);
}

/// Following the noise within tight clusters takes swings of 1e10 times the data and more.
#[test]
fn beyond_double_precision_it_fails_rather_than_misleads() {
    let (mut rng, mut codes) = (Rng::with_seed(31), std::collections::BTreeSet::new());
    for trial in 0..1000 {
        let mut x = map(&random_sites(&mut rng, 24), |x| (8.0 * x).floor() + 1e-5 * (8.0 * x).fract());
        x.dedup();
        let problem = SmootProblem::new(&x, &noisy(&mut rng, &x, f64::sin, 0.1), 100.0, 5, 0.24);
        let result = problem.solve::<f64>();
        match result.ier {
            0 => assert!((problem.residual(&result.spline) / problem.s - 1.0).abs() < 0.1, "trial {trial}"),
            ..0 => assert!(problem.residual(&result.spline) < problem.s, "trial {trial}"),
            code => assert_message(["too small", "100 iterations", "rounding errors", "too large"][code as usize - 1]),
        }
        codes.insert(result.ier);
    }
    assert!([0, 2, 3, 4].iter().all(|code| codes.contains(code)), "{codes:?}");
}
