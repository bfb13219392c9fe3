//! How close the automatic rules come to the best penalty, over many kinds of data.
//!
//! A fit's regret is its rms error at the data over that of the best cubic smoothing spline, which is
//! found from the true curve. Curves that no penalty resolves to a third of their size are left out.

use crate::common::*;
use fastrand::Rng;
use knotwork::{Fit, Smoothing};
use std::f64::consts::{PI, TAU};

/// Of x on [0, 1], and of the number of points.
type Curve = fn(f64, f64) -> f64;

const SMOOTH: [Curve; 4] = [
    |x, _| (TAU * x).sin(),
    |x, _| 4.0 * (x - 0.5).powi(2),
    |x, _| (3.0 * x).exp() / 10.0,
    |x, _| (TAU * x).sin() + 0.5 * (3.0 * TAU * x).sin(),
];
const LOCAL: [Curve; 4] = [
    |x, _| 2.0 * (-0.5 * ((x - 0.4) / 0.04).powi(2)).exp(),
    |x, _| 3.0 * (x * (1.0 - x)).sqrt() * (2.1 * PI / (x + 0.25)).sin(),
    |x, _| (40.0 * (x - 0.5)).tanh(),
    |x, _| 3.0 * (x - 0.4).abs(),
];
const CYCLES: [Curve; 4] = [
    |x, n| (TAU * x * n / 5.0).sin(),
    |x, n| (TAU * x * n / 8.0).sin(),
    |x, n| (TAU * x * n / 16.0).sin(),
    |x, n| (TAU * x * n / 40.0).sin(),
];
/// The rule was not tuned on these: ringing, a logarithm, a season on a trend, a chirp, a step, and spectral lines.
/// With little noise, no rule can tell the step from a stray point: that makes the regrets above 3.
const OTHERS: [Curve; 6] = [
    |x, _| 2.0 * (-4.0 * x).exp() * (30.0 * x).cos(),
    |x, _| (x + 0.02).ln(),
    |x, n| 3.0 * x * x + 0.5 * (TAU * x * n / 12.0).sin(),
    |x, n| (0.4 * n * x * x).sin(),
    |x, _| f64::from(x > 0.3) + x,
    |x, _| [0.2, 0.27, 0.7].iter().map(|centre| 2.0 / (1.0 + ((x - centre) / 0.02).powi(2))).sum(),
];

const RULES: [Smoothing; 4] = [Smoothing::Automatic, Smoothing::KnownNoise, Smoothing::Reml, Smoothing::Gcv];

/// For each rule and trial: the regret, and the share of the truth within the 95% band.
fn trials(rng: &mut Rng, curves: &[Curve], sizes: &[usize], noises: &[f64], repeats: usize) -> [Vec<(f64, f64)>; 4] {
    let mut results = [const { Vec::new() }; 4];
    for (&count, even) in sizes.iter().flat_map(|count| [(count, true), (count, false)]) {
        let x = if even {
            linspace(0.0, 1.0, count)
        } else {
            [vec![0.0], random_sites(rng, count - 2), vec![1.0]].concat()
        };
        for (curve, &noise) in curves.iter().flat_map(|curve| noises.iter().map(move |noise| (curve, noise))) {
            let truth = map(&x, |x| curve(x, count as f64));
            let spread = rms(&map(&truth, |value| value - truth.iter().sum::<f64>() / count as f64));
            for _ in 0..repeats {
                let y = noisy(rng, &x, |x| curve(x, count as f64), noise);
                let least = least_error(&x, &y, &truth);
                for (rule, results) in RULES.iter().zip(&mut results).filter(|_| least < spread / 3.0) {
                    let sigma = (*rule == Smoothing::KnownNoise).then(|| vec![noise; count]);
                    let spline = Fit::new().smoothing(*rule).fit(&x, &y, sigma.as_deref()).unwrap();
                    let misses = differences(&spline.evaluate(0, &x).unwrap(), &truth);
                    let errors = if *rule == Smoothing::Automatic || sigma.is_some() {
                        spline.standard_errors(0, &x).unwrap()
                    } else {
                        Vec::new()
                    };
                    results.push((rms(&misses) / least, share_covered(&misses, &errors)));
                }
            }
        }
    }
    results
}

/// Over a ladder of penalties, and then a finer one.
fn least_error(x: &[f64], y: &[f64], truth: &[f64]) -> f64 {
    let error = |exponent: f64| {
        let spline = Fit::new().smoothing(Smoothing::Penalty(10f64.powf(exponent))).fit(x, y, None).unwrap();
        (rms(&differences(&spline.evaluate(0, x).unwrap(), truth)), exponent)
    };
    let best = |exponents: Vec<f64>| exponents.into_iter().map(error).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let coarse = best(linspace(-14.0, 2.0, 17)).1;
    best(linspace(coarse - 0.8, coarse + 0.8, 11)).0
}

/// The geometric mean of the regret, the share above 3, and the coverage.
fn summary(results: &[(f64, f64)]) -> [f64; 3] {
    let mean = |figure: fn(&(f64, f64)) -> f64| results.iter().map(figure).sum::<f64>() / results.len() as f64;
    [mean(|it| it.0.ln()).exp(), mean(|it| f64::from(it.0 > 3.0)), mean(|it| it.1)]
}

/// Prints the table in docs/choosing.md with `--nocapture`.
#[test]
fn the_default_rule_is_close_to_the_best_penalty() {
    let (rng, large, noises) = (&mut Rng::with_seed(21), [50, 150, 400], [0.001, 0.01, 0.1, 0.4]);
    let rows = [
        ("smooth", trials(rng, &SMOOTH, &large, &noises, 6), [1.11, 0.012, 0.92]),
        ("local", trials(rng, &LOCAL, &large, &noises, 6), [1.06, 0.005, 0.90]),
        ("cycles", trials(rng, &CYCLES, &large, &noises, 6), [1.04, 0.005, 0.90]),
        ("12 to 25 points", trials(rng, &SMOOTH, &[12, 25], &[0.05, 0.1, 0.2], 12), [1.25, 0.03, 0.86]),
        ("others", trials(rng, &OTHERS, &large, &noises[1..], 4), [1.11, 0.03, 0.90]),
    ];
    let known: Vec<_> = rows[..4].iter().flat_map(|row| row.1[1].clone()).collect();
    let meets = |found: [f64; 3], goal: [f64; 3]| found[0] <= goal[0] && found[1] <= goal[1] && found[2] >= goal[2];
    let rows = rows.map(|(name, results, goal)| (name, results.map(|results| summary(&results)), goal));
    rows.iter().for_each(|(name, figures, _)| println!("{name}: {RULES:?} give {figures:.3?}"));
    for (name, [default, _, _, gcv], goal) in rows {
        assert!(meets(default, goal) && default[0] < gcv[0], "{name}");
    }
    assert!(rows[3].1[1][0] < rows[3].1[0][0], "known noise on few points");
    let overall = |rule: usize| rows.iter().map(|row| row.1[rule][0]).product::<f64>();
    assert!(overall(0) < overall(2) && meets(summary(&known), [1.07, 0.005, 0.92]));
}
