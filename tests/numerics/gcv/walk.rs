//! GCVSPL's searches, against the original's walk taken one fit at a time.

use super::basis::{by_definition, weights};
use crate::common::gcv::Gcvspl;
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;

/// The sum of the basis at the knots, over that of its weighted jumps.
fn start(Gcvspl { m, x, wx, .. }: &Gcvspl) -> f64 {
    let (m, mut values, mut jumps) = (*m as usize, 0.0, 0.0);
    for j in 0..x.len() {
        for (site, weight) in weights(m, x, j) {
            values += by_definition(m, x, j, 0, x[site]).0.abs();
            jumps += (1..2 * m).product::<usize>() as f64 * weight.abs() / wx[site];
        }
    }
    values / jumps
}

/// The best p of the walk. None if it comes so close to a limit that rounding would decide.
fn walked(criterion: &mut impl FnMut(f64) -> Option<f64>, mut p: f64) -> Option<f64> {
    while criterion(p)? <= criterion(2.0 * p)? {
        p /= 2.0;
    }
    p *= 2.0;
    while criterion(2.0 * p)? <= criterion(p)? {
        p *= 2.0;
    }
    Some(p)
}

#[test]
fn a_search_ends_at_the_first_minimum_of_its_walk() {
    let (mut compared, mut with_a_lower_one) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (m, count, unit, jitter) =
            (rng.usize(1..5), rng.usize(10..60), 10f64.powi(rng.i32(-2..3)), rng.f64().round());
        let x: Vec<f64> = (0..count).map(|site| unit * (site as f64 + 0.9 * jitter * rng.f64())).collect();
        let y = noisy(rng, &x, |at| (0.2 * at / unit).sin() + 0.15 * (1.9 * at / unit).sin(), 0.15);
        let mut problem = Gcvspl::new(m, &x, &y);
        problem.wx.iter_mut().for_each(|weight| *weight += jitter * rng.f64());
        let variance = rng.bool().then(|| 0.01 + 0.04 * rng.f64());
        let (mut md, mut from) = (if variance.is_some() { 3 } else { 2 }, start(&problem));
        if rng.bool() {
            (md, from) = (-md, problem.fit(4, (count - m) as f64 * rng.f64()).p());
        }
        let found = problem.fit(md, variance.unwrap_or(0.0));

        let criterion = &mut |p: f64| {
            let [score, residual, spare, ..] = problem.fit(1, p).wk;
            let value = variance.map_or(score, |variance| residual - variance * (2.0 * spare / count as f64 - 1.0));
            (1e-4 < spare && spare < (count - m) as f64 - 1e-4).then_some(value)
        };
        let Some(best) = walked(criterion, from) else { continue };
        let (p, value) = (found.p(), found.wk[if variance.is_some() { 4 } else { 0 }]);
        assert!((0.5 * best..2.0 * best).contains(&p), "seed {seed}: {p:e} is not near {best:e}");
        let [below, at, above] = [-1e-3, 0.0, 1e-3].map(|step| criterion(p * f64::exp(step)).unwrap());
        assert_relative_eq!(value, at, max_relative = 1e-7, epsilon = 1e-10);
        let distance = 1e-3 * 0.5 * (below - above) / (below - 2.0 * at + above);
        assert!(distance.abs() < 1e-5, "seed {seed}: {distance:e} from the minimum");
        compared += 1;
        with_a_lower_one +=
            usize::from((-30..30).any(|step| criterion(p * 2f64.powi(step)).is_some_and(|it| it < at - 1e-4)));
    }
    assert!(compared > 200 && with_a_lower_one > 10, "{compared}, {with_a_lower_one}");
}

#[test]
fn any_degrees_of_freedom_are_reached_and_p_can_be_passed_back() {
    let x = random_sites(&mut Rng::with_seed(1), 200);
    for (m, share) in (1..=6).flat_map(|m| [1e-6, 0.3, 0.97, 0.99999].map(|share| (m, share))) {
        let (mut problem, spare) = (Gcvspl::new(m, &x, &map(&x, |at| (5.0 * at).sin())), share * (200 - m) as f64);
        let result = problem.fit(4, spare);
        assert_relative_eq!(result.spare(), spare, max_relative = 1e-9);
        let again = problem.fit(-1, result.p());
        assert_close(&problem.fitted(&again), &problem.fitted(&result), 1e-9, "passed back");
    }
}

#[test]
fn a_search_that_heads_for_0_interpolates_exactly() {
    for (m, count) in (2..=4).flat_map(|m| [20, 200, 2000].map(|count| (m, count))) {
        let x = linspace(0.0, 3.0, count);
        let mut problem = Gcvspl::new(m, &x, &map(&x, |at| (4.0 * at).cos()));
        assert_eq!(problem.fit(2, 0.0), problem.fit(1, 0.0), "M = {m}, N = {count}");
    }
}

/// The sunspots swing by 1 to 100 a year, and the weekly CO2 has long gaps.
#[test]
fn real_series_get_the_minimum_that_a_global_search_finds() {
    for file in ["data/sunspots.csv", "data/co2.csv"] {
        let (x, y) = csv(file);
        let (x, y): (Vec<f64>, Vec<f64>) = x.into_iter().zip(y).filter(|(_, y)| y.is_finite()).unzip();
        for m in 2..=4 {
            let mut problem = Gcvspl::new(m, &x, &y);
            let global = knotwork::Fit::new().degree(2 * m - 1).smoothing(knotwork::Smoothing::Gcv).fit(&x, &y, None);
            let result = problem.fit(2, 0.0);
            assert_close(&problem.fitted(&result), &global.unwrap().evaluate(0, &x).unwrap(), 1e-4, file);
        }
    }
}
