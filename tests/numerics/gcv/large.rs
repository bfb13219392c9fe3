//! Where the originals lose their digits: many points, against 150-digit arithmetic.

use crate::common::gcv::{Cubgcv, Gcvspl};
use crate::common::*;
use approx::assert_relative_eq;
use serde_json::Value;

/// As `scripts/record_gcv.py` makes it.
fn problem(case: &Value) -> Gcvspl {
    let points = count(&case["count"]);
    let mut x = if case["even"] == true {
        (0..points).map(|i| i as f64 / points as f64).collect()
    } else {
        congruential(points, 1)
    };
    x.sort_unstable_by(f64::total_cmp);
    let datum = |(x, noise): (&f64, f64)| (7.0 * x).sin() + 0.5 * (23.0 * x).sin() + 0.35 * (noise - 0.5);
    Gcvspl::new(count(&case["m"]), &x, &x.iter().zip(congruential(points, 2)).map(datum).collect::<Vec<_>>())
}

#[test]
fn up_to_a_million_random_points_match_at_the_same_p() {
    let cases = json("gcv-large.json");
    assert_eq!(cases.iter().filter(|case| case["count"] == 1_000_000).count(), 3);
    for case in cases {
        let mut problem = problem(&case);
        let result = problem.fit(1, case["p"].as_f64().unwrap());
        let at: Vec<f64> = problem.x.iter().copied().step_by(count(&case["step"])).collect();
        let (values, expected) = (problem.evaluate(&result.c[0], 0, &at), numbers(&case["values"]));
        println!("M = {}, N = {}: {:e}", problem.m, case["count"], distance(&values, &expected));
        assert_close(&values, &expected, 1e-10, "the values");
    }
}

#[test]
fn cross_validation_finds_the_exact_minimum() {
    let cases = json("gcv-minima.json");
    assert_eq!(cases.len(), 5);
    for case in cases {
        let (result, exact) = (problem(&case).fit(2, 0.0), |key: &str| case[key].as_f64().unwrap());
        assert_relative_eq!(result.wk[0], exact("score"), max_relative = 1e-11);
        // The recorded search stops within 1e-5.
        assert_relative_eq!(result.p(), exact("p"), max_relative = 2e-5, epsilon = 0.0);
        assert_relative_eq!(result.spare(), exact("spare"), epsilon = 1e-4);
    }
}

/// The curve has two sines, which a few dozen degrees of freedom describe however many points there are.
#[test]
fn searches_on_many_random_points_recover_the_curve() {
    let mut problem = problem(&serde_json::json!({"m": 2, "count": 30_000, "even": false}));
    let truth = map(&problem.x, |x| (7.0 * x).sin() + 0.5 * (23.0 * x).sin());
    let cubic = Cubgcv::new(&problem.x, &problem.columns[0]).fit(-1.0);
    for m in 2..=4 {
        problem.m = m;
        let result = problem.fit(2, 0.0);
        let fitted = problem.fitted(&result);
        // A linear fit with 80 degrees of freedom keeps so much of the noise.
        let allowed = 0.1 * (80.0f64 / 30_000.0).sqrt();
        assert!(
            result.freedom() < 80.0 && rms(&differences(&fitted, &truth)) < allowed,
            "M = {m}: {}",
            result.freedom()
        );
        assert!(m > 2 || distance(&cubic.y, &fitted) < 1e-6);
    }
}

/// There the original's parameter is lost beside its own size, and it takes the line.
#[test]
fn cubgcv_follows_a_slow_curve_through_many_points() {
    let x = linspace(0.0, 1.0, 300_000);
    let result = Cubgcv::new(&x, &noisy(&mut fastrand::Rng::with_seed(1), &x, |x| (4.0 * x).sin(), 3.0)).fit(9.0);
    assert!(result.wk[0] > 1.0 - f64::EPSILON && rms(&differences(&result.y, &map(&x, |x| (4.0 * x).sin()))) < 0.05);
}
