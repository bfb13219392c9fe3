//! The search for a point's piece, and the short way to evaluate a few points.

use crate::common::*;
use fastrand::Rng;
use knotwork::{ErrorKind, Outside, Spline};

/// Breaks that get even buckets, growing ones, and crowded ones.
fn layouts() -> Vec<Vec<f64>> {
    let steps = linspace(0.0, 1.0, 301);
    vec![
        steps.clone(),
        map(&steps, |u| 1e9 + u),
        map(&steps, |u| u.powi(8)),
        map(&steps, |u| 1e-200f64.powf(1.0 - u)),
        map(&steps, |u| -(1e-12f64.powf(u))),
        map(&steps, |u| (2.0 * u - 1.0).powi(9)),
        map(&steps, |u| (30.0 * u).floor() + 1e-9 * u),
        vec![-1.0, 0.0],
    ]
}

/// Each break, its neighbours, and a point of each interval, in random order.
fn probes(rng: &mut Rng, breaks: &[f64]) -> Vec<f64> {
    let mut points: Vec<f64> = breaks.iter().flat_map(|&at| [at.next_down(), at, at.next_up()]).collect();
    points.extend(breaks.windows(2).map(|ends| ends[0] + rng.f64() * (ends[1] - ends[0])));
    rng.shuffle(&mut points);
    points
}

#[test]
fn a_staircase_gives_the_number_of_each_points_interval() {
    for breaks in layouts() {
        let (pieces, points) = (breaks.len() - 1, probes(&mut Rng::with_seed(1), &breaks));
        let numbers: Vec<f64> = (0..pieces).map(|piece| piece as f64).collect();
        let stairs = Spline::from_bspline(0, &breaks, &numbers).unwrap();
        let expected = map(&points, |x| breaks[1..pieces].iter().filter(|&&at| at <= x).count() as f64);
        assert_eq!(stairs.evaluate(0, &points).unwrap(), expected);
        assert_eq!(map(&points, |x| stairs.value(x).unwrap()), expected);
    }
}

#[test]
fn a_result_does_not_depend_on_how_many_points_are_asked_for() {
    let mut rng = Rng::with_seed(2);
    for (breaks, degree) in layouts().iter().flat_map(|breaks| [1, 2, 3, 5, 8].map(|degree| (breaks, degree))) {
        let knots = [vec![breaks[0]; degree], breaks.clone(), vec![breaks[breaks.len() - 1]; degree]].concat();
        let coefficients: Vec<f64> = (0..breaks.len() + degree - 1).map(|_| normal(&mut rng)).collect();
        let (spline, points) = (Spline::from_bspline(degree, &knots, &coefficients).unwrap(), probes(&mut rng, breaks));
        // Higher derivatives overflow on the shortest intervals.
        let highest = if breaks[1] - breaks[0] < 1e-30 { 1 } else { degree + 1 };
        for derivative in 0..=highest {
            let all = spline.evaluate(derivative, &points).unwrap();
            for few in [1, 3, 16, 17] {
                let parts = points.chunks(few).flat_map(|part| spline.evaluate(derivative, part).unwrap());
                assert_eq!(parts.collect::<Vec<_>>(), all, "degree {degree}, derivative {derivative}, {few} at a time");
            }
        }
    }
}

#[test]
fn one_point_fails_as_many_do() {
    let knots = [0.0, 0.0, 0.0, 0.0, 1e-10, 1e-10, 1e-10, 1e-10];
    let steep = Spline::from_bspline(3, &knots, &[0.0, 1e300, 2e300, 3e300]).unwrap();
    assert_close(&[steep.value(5e-11).unwrap()], &[1.5e300], 1e-15, "a line");
    for count in [1, 4, 40] {
        assert_eq!(steep.evaluate(1, &vec![5e-11; count]).unwrap_err().kind(), ErrorKind::Numerical);
        assert_eq!(steep.evaluate(0, &vec![1.0; count]).unwrap_err().kind(), ErrorKind::Numerical);
    }
    let closed = Spline::from_bspline(3, &knots, &[1.0; 4]).unwrap().with_outside(Outside::Error).unwrap();
    assert_eq!(closed.value(-0.0), Ok(1.0));
    assert_eq!(closed.value(1e-10f64.next_up()).unwrap_err().kind(), ErrorKind::OutsideDomain);
    for x in [f64::NAN, -f64::NAN, f64::INFINITY] {
        assert_eq!(closed.value(x).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}
