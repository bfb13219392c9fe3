//! What the tests share: the legacy routines behind safe wrappers, and sources of data.

#![allow(dead_code, reason = "each test program uses a part")]

pub mod dense;
pub mod fitpack;
pub mod gcv;
pub mod legacy;
pub mod smoot_problems;

use fastrand::Rng;
use serde_json::Value;

pub fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

/// Uniform numbers from Knuth's generator, which the recording scripts repeat.
pub fn congruential(count: usize, mut state: u64) -> Vec<f64> {
    let next = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    (0..count).map(next).collect()
}

pub fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| if i + 1 == count { to } else { from + (to - from) * i as f64 / (count - 1) as f64 }).collect()
}

/// Distinct and sorted, on [0, 1].
pub fn random_sites(rng: &mut Rng, count: usize) -> Vec<f64> {
    let mut x: Vec<f64> = (0..count).map(|_| rng.f64()).collect();
    x.sort_by(f64::total_cmp);
    x.dedup();
    x
}

pub fn noisy(rng: &mut Rng, x: &[f64], truth: impl Fn(f64) -> f64, deviation: f64) -> Vec<f64> {
    x.iter().map(|&x| truth(x) + deviation * normal(rng)).collect()
}

pub fn map(values: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    values.iter().map(|&value| function(value)).collect()
}

/// NaN if any element is.
pub fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| if value.is_nan() || value.abs() > largest { value.abs() } else { largest })
}

pub fn differences(a: &[f64], b: &[f64]) -> Vec<f64> {
    assert_eq!(a.len(), b.len(), "lengths differ");
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    largest(&differences(a, b))
}

pub fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// Within `tolerance` times the largest expected value.
#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    let (error, size) = (distance(actual, expected), largest(expected));
    assert!(error <= tolerance * size, "{what}: off by {error:e} in {size:e}, allowed {tolerance:e} of that");
}

/// The share of the misses within the 95% band.
pub fn share_covered(misses: &[f64], errors: &[f64]) -> f64 {
    misses.iter().zip(errors).filter(|(miss, error)| miss.abs() <= 1.96 * **error).count() as f64 / misses.len() as f64
}

/// The integral of a derivative's square. Three Gauss points are exact for a cubic's second, and a quintic's third.
pub fn roughness(spline: &knotwork::Spline, derivative: usize) -> f64 {
    let pieces = || spline.knots().windows(2);
    let nodes = [-1.0, 0.0, 1.0].map(|side| 0.5 + side * 0.15f64.sqrt());
    let at: Vec<f64> = pieces().flat_map(|ends| nodes.map(|node| ends[0] + node * (ends[1] - ends[0]))).collect();
    let weights: Vec<f64> =
        pieces().flat_map(|ends| [5.0, 8.0, 5.0].map(|weight| weight * (ends[1] - ends[0]) / 18.0)).collect();
    dense::dot(&map(&spline.evaluate(derivative, &at).unwrap(), |value| value * value), &weights)
}

pub fn json(name: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    serde_json::from_str(&text).unwrap()
}

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

pub fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The two columns of a file with one header line. A blank is NaN.
pub fn csv(path: &str) -> (Vec<f64>, Vec<f64>) {
    let text = std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    let number = |field: &str| if field.is_empty() { f64::NAN } else { field.parse().unwrap() };
    text.lines().skip(1).map(|line| line.split_once(',').unwrap()).map(|(x, y)| (number(x), number(y))).unzip()
}
