//! A live comparison with the compiled GCVSPL in Debian's libsimbody3.7.

use crate::common::gcv::{Gcvspl, GcvsplFn, GcvsplResult};
use crate::common::*;
use fastrand::Rng;
use libloading::Library;
use std::time::Duration;

const LIBRARY: &str = "libSimTKmath.so.3.7";
const SYMBOL: &[u8] = b"_Z13SimTK_gcvspl_PKdS0_PiS0_S0_S1_S1_S1_S1_PdS2_S1_S2_S1_";

/// The original can loop for ever, though not on the problems that it is given here.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// Closer to a limit, in degrees of freedom, rounding errors decide where the original stops.
const NEAR_LIMIT: f64 = 0.01;

/// The most rounding error, for data of size 1, with which the original counts as accurate.
const ACCURATE: f64 = 1e-11;

fn problem(seed: u64) -> (Gcvspl, i32, f64) {
    let rng = &mut Rng::with_seed(seed);
    let (m, k, unit) =
        (rng.usize(1..=4), if rng.bool() { 1 } else { rng.usize(2..=6) }, 10f64.powf(4.0 * rng.f64() - 3.0));
    let (count, jitter, spread) = (rng.usize(2 * m + 4..120), [0.0, 0.5, 0.99][rng.usize(..3)], rng.f64().round());
    let x: Vec<f64> = (0..count).map(|site| unit * (site as f64 + jitter * rng.f64())).collect();
    let (frequency, noise) = ((0.15 + 0.6 * rng.f64()) / unit, 10f64.powf(-0.5 - 1.5 * rng.f64()));
    let truth = |column: f64| move |at: f64| (frequency * at + column).sin() + noise * (3.1 * frequency * at).sin();
    let columns = (0..k).map(|column| noisy(rng, &x, truth(column as f64), noise)).collect();
    let [wx, wy] = [count, k].map(|len| (0..len).map(|_| (spread * normal(rng)).exp2()).collect());
    let (md, val) = match rng.usize(..6) {
        0 => (1, (unit * (0.2 + 2.0 * rng.f64())).powi(2 * m as i32 - 1)),
        1..=3 => (2, 0.0),
        4 => (3, noise * noise * (0.5 + rng.f64())),
        _ => (4, (count - m) as f64 * (0.05 + 0.75 * rng.f64())),
    };
    (Gcvspl { m: m as i32, x, columns, wx, wy, work: Vec::new() }, md, val)
}

/// A fit leaves no weighted mean in its misses, so any that it does leave is its rounding error.
fn is_accurate(problem: &Gcvspl, result: &GcvsplResult) -> bool {
    let misses = differences(&problem.columns[0], &problem.fitted(result));
    dense::dot(&misses, &problem.wx).abs() <= ACCURATE * problem.x.len() as f64
}

fn compare(original: GcvsplFn) {
    let (mut compared, mut at_a_limit, mut inaccurate, mut worst) = (0, 0, 0, [0f64; 3]);
    let mut failures = Vec::new();
    for seed in 0..3000 {
        let (mut problem, md, val) = problem(seed);
        let ours = problem.fit(md, val);
        if ours.freedom() < f64::from(problem.m) + NEAR_LIMIT {
            at_a_limit += 1;
            continue;
        }
        let theirs = problem.call_with(original, md, val);
        assert_eq!(theirs.ier, 0, "seed {seed}");
        if ours.spare() < NEAR_LIMIT && theirs.spare() < NEAR_LIMIT {
            at_a_limit += 1;
            continue;
        }
        if !is_accurate(&problem, &theirs) {
            inaccurate += 1;
            continue;
        }
        let (c, expected) = (ours.c.concat(), theirs.c.concat());
        let errors = [
            (ours.p() / theirs.p() - 1.0).abs(),
            distance(&c, &expected) / largest(&expected),
            (ours.wk[0] / theirs.wk[0] - 1.0).abs(),
        ];
        compared += 1;
        worst = std::array::from_fn(|index| worst[index].max(errors[index]));
        if !errors.iter().zip([1e-3, 1e-5, 1e-5]).all(|(&error, allowed)| error <= allowed) {
            failures.push(format!("seed {seed}, M = {}, MD = {md}: p, C and WK(1) are off by {errors:?}", problem.m));
        }
    }
    println!("GCVSPL: {compared} compared, {at_a_limit} at a limit, {inaccurate} where the original is inaccurate");
    println!("The largest differences in p, C and WK(1): {worst:?}");
    assert!(failures.is_empty() && compared >= 1000, "{failures:#?}");
}

#[test]
#[ignore = "needs libsimbody3.7; run by `make test-reference`"]
fn gcvspl_finds_the_originals_minimum_and_curve() {
    // SAFETY: the library is never unloaded, and the symbol has GCVSPL's arguments.
    let original: GcvsplFn = unsafe {
        let library = Library::new(LIBRARY).expect("libsimbody3.7 is missing: `make test-reference` installs it");
        *Box::leak(Box::new(library)).get(SYMBOL).unwrap()
    };
    let (done, finished) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        compare(original);
        done.send(())
    });
    finished.recv_timeout(TIME_LIMIT).expect("the comparison failed, or the original hangs");
}
