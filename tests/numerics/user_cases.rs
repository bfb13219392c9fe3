//! Small inputs of the kinds that break other spline libraries.

use crate::common::legacy::*;
use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use fastrand::Rng;
use knotwork::{ErrorKind, Fit, Method, Monotone, Outside, Smoothing, Spline};
use std::f64::consts::PI;

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: knotwork::Result<T>, kind: ErrorKind, part: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(part), "{:?}: {error}", error.kind());
}

/// One of each method and shape that needs no argument in the units of the data.
pub fn every_kind_of_fit() -> [Fit<'static>; 7] {
    let fit = Fit::new();
    let methods =
        [Method::AutomaticKnots, Method::LeastSquares, Method::Interpolation].map(|method| fit.method(method));
    [
        fit,
        fit.smoothing(Smoothing::Gcv),
        fit.robust(true),
        fit.monotone(Monotone::Increasing),
        methods[0],
        methods[1],
        methods[2],
    ]
}

/// Like the motorcycle data, which `tests/reference.rs` uses but whose licence keeps it out of here.
#[test]
fn tied_x() {
    let mut rng = Rng::with_seed(14);
    let x: Vec<f64> = (0..133).map(|_| f64::from(rng.u32(0..100))).collect();
    let y = noisy(&mut rng, &x, |x| 100.0 * (x / 8.0).sin() * (-(x / 30.0 - 1.5).powi(2)).exp(), 22.0);
    let mean_at = |at: f64| {
        x.iter().zip(&y).filter(|(x, _)| **x == at).map(|(_, y)| y).sum::<f64>()
            / x.iter().filter(|x| **x == at).count() as f64
    };
    let floor = 133.0 * rms(&differences(&y, &map(&x, mean_at))).powi(2);
    for method in [Method::Smoothing, Method::AutomaticKnots] {
        let fit = |target: f64| Fit::new().method(method).smoothing(Smoothing::Residual(target)).fit(&x, &y, None);
        for target in map(&linspace(1.0, 3.0, 21), |ratio| ratio * floor) {
            let misses = differences(&fit(target).unwrap().evaluate(0, &x).unwrap(), &y);
            assert_relative_eq!(dense::dot(&misses, &misses), target, max_relative = 1e-8);
        }
        assert_refused(fit(0.99 * floor), ErrorKind::UnreachableTarget, &format!("below {}.", floor.floor()));
    }
    let mut sorted = x.clone();
    sorted.sort_by(f64::total_cmp);
    assert_eq!(SmootProblem::new(&sorted, &y, 1.0, 3, 2.0 * floor).solve::<f64>().ier, 10);
    assert_message("is not above the X before it");
}

#[test]
fn heavy_ties() {
    let x = [&[1.0, 2.0, 3.0][..], &[8.0; 9], &[12.0, 13.0, 14.0]].concat();
    let (pooled_x, pooled_y) = ([1.0, 2.0, 3.0, 8.0, 12.0, 13.0, 14.0], [1.0, 2.0, 3.0, 8.0, 13.0, 14.0, 15.0]);
    let fit = Fit::new();
    for fit in [
        fit.smoothing(Smoothing::Penalty(2.0)),
        fit.smoothing(Smoothing::DegreesOfFreedom(4.0)),
        fit.method(Method::LeastSquares),
        fit.method(Method::Interpolation),
    ] {
        let pooled = fit.fit(&pooled_x, &pooled_y, Some(&[1.0, 1.0, 1.0, 1.0 / 3.0, 1.0, 1.0, 1.0])).unwrap();
        assert_close(
            fit.fit(&x, &linspace(1.0, 15.0, 15), None).unwrap().coefficients(),
            pooled.coefficients(),
            1e-10,
            "pooled",
        );
    }
}

#[test]
fn near_tied_x() {
    let (x, y) = ([0.0, 1.0, 2.0, 3.0, 3.0 + 1e-8, 4.0, 5.0, 6.0], [0.0, 1.0, 0.0, 1.0, 2.0, 0.0, 1.0, 0.0]);
    let spline = Fit::new().smoothing(Smoothing::Penalty(1.0)).fit(&x, &y, None).unwrap();
    assert_abs_diff_eq!(spline.value(3.0).unwrap(), 0.952139, epsilon = 5e-7);
    let slopes = spline.evaluate(1, &[3.0 - 1e-12, 3.0, 3.0 + 1e-8]).unwrap();
    assert!(distance(&slopes[1..], &slopes[..2]) < 1e-8);
    assert_abs_diff_eq!(
        smooth::<f64>(&x, &y, &[1.0; 8], spline.report().unwrap().residual)[0][3],
        0.952139,
        epsilon = 5e-7
    );
}

#[test]
fn unsorted_x() {
    let (x, y) = ([-1.0, 0.0, 1.0, -1.0, 0.0, 1.0], [-0.5, 0.5, 1.5, -1.5, -0.5, 0.5]);
    let spline = Fit::new().method(Method::LeastSquares).degree(1).knots(&[0.0]).fit(&x, &y, None).unwrap();
    assert_close(spline.coefficients(), &[-1.0, 0.0, 1.0], 1e-15, "s(x) = x");
}

#[test]
fn nan_and_the_blanks_of_mauna_loa() {
    let (_, ppm) = csv("data/co2.csv");
    let week = linspace(1.0, ppm.len() as f64, ppm.len());
    let sigma = map(&ppm, |ppm| if ppm.is_nan() { f64::INFINITY } else { 1.0 });
    let (kept_week, kept_ppm): (Vec<f64>, Vec<f64>) = week.iter().zip(&ppm).filter(|(_, ppm)| !ppm.is_nan()).unzip();
    let first_blank = ppm.iter().position(|ppm| ppm.is_nan());
    for fit in every_kind_of_fit() {
        assert_eq!(fit.fit(&week, &ppm, None).unwrap_err().index(), first_blank);
        let spline = fit.fit(&week, &ppm, Some(&sigma)).unwrap();
        assert_eq!(spline.coefficients(), fit.fit(&kept_week, &kept_ppm, None).unwrap().coefficients());
    }
    assert_refused(knotwork::smooth(&[2.0, 1.0, 0.0], &[f64::NAN, 0.0, 0.0]), ErrorKind::InvalidArgument, "y[0] = NaN");
}

#[test]
fn no_weight() {
    for fit in every_kind_of_fit() {
        assert_refused(
            fit.fit(&[0.0, 1.0], &[0.0, 1.0], Some(&[f64::INFINITY; 2])),
            ErrorKind::TooFewPoints,
            "active points: 0",
        );
    }
}

#[test]
fn a_gap() {
    let x = [linspace(0.0, 1.0, 10), linspace(9.0, 10.0, 10)].concat();
    let fit = Fit::new().method(Method::LeastSquares).knots(&[2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_refused(fit.fit(&x, &x, None), ErrorKind::TooFewPoints, "between 2.0 and 6.0");
}

#[test]
fn units_of_x_and_y() {
    // Multiples of 2^-16, so that the shifts are exact.
    let x = map(&linspace(0.0, 199.0, 200), |i| (i * 2048.0 + (i * i) % 1000.0) / 65536.0);
    let y = map(&noisy(&mut Rng::with_seed(15), &x, f64::sin, 0.1), |y| (y * 65536.0).round() / 65536.0);
    for fit in every_kind_of_fit() {
        let values = |x: &[f64], y: &[f64]| fit.fit(x, y, None).unwrap().evaluate(0, x).unwrap();
        let plain = values(&x, &y);
        let same = |values: &[f64], what: &str| assert!(distance(values, &plain) < 1e-6 * largest(&y), "{what}");
        for scale in [1e-200, 1e-6, 1e-3, 1e3, 1e6, 1e200] {
            same(&values(&map(&x, |x| x * scale), &y), &format!("{fit:?}, x times {scale:e}"));
            same(&map(&values(&x, &map(&y, |y| y * scale)), |y| y / scale), &format!("{fit:?}, y times {scale:e}"));
        }
        same(&values(&map(&x, |x| x + 1.7e9), &y), &format!("{fit:?}, x shifted"));
        same(&map(&values(&x, &map(&y, |y| y + 1e8)), |y| y - 1e8), &format!("{fit:?}, y shifted"));
    }
}

#[test]
fn random_x() {
    let mut rng = Rng::with_seed(16);
    for count in [2000, 200_000] {
        let x: Vec<f64> = (0..count).map(|_| rng.f64()).collect();
        let y = noisy(&mut rng, &x, |x| (10.0 * x).sin(), 0.1);
        for rule in [Smoothing::Automatic, Smoothing::Gcv] {
            let spline = Fit::new().smoothing(rule).fit(&x, &y, None).unwrap();
            // The noise leaves about this error in a fit that has no bias.
            let expected = 0.1 * (spline.report().unwrap().degrees_of_freedom / f64::from(count)).sqrt();
            let error = rms(&differences(&spline.evaluate(0, &x).unwrap(), &map(&x, |x| (10.0 * x).sin())));
            assert!(error < 1.3 * expected && expected < 0.02, "{count} points: {error} for {expected}");
            assert_relative_eq!(spline.report().unwrap().noise, 0.1, max_relative = 0.05);
        }
    }
}

#[test]
fn endless_smoothing() {
    let x = linspace(0.0, 1.0, 60);
    for penalty in [1e9, 1e12, 1e15, 1e20, 1e30, 1e300, f64::INFINITY] {
        for fit in [Fit::new(), Fit::new().monotone(Monotone::Increasing)] {
            let spline = fit
                .smoothing(Smoothing::Penalty(penalty))
                .fit(&x, &map(&x, |x| x * x + 0.1 * (20.0 * x).sin()), None)
                .unwrap();
            assert_abs_diff_eq!(spline.value(0.5).unwrap(), 0.339801, epsilon = 5e-7);
        }
    }
}

fn interpolant(degree: usize, x: &[f64], y: &[f64]) -> Spline {
    Fit::new().method(Method::Interpolation).degree(degree).fit(x, y, None).unwrap()
}

#[test]
fn root_on_a_knot() {
    let x = map(&linspace(-6.0, 6.0, 13), |x| 0.1 * x + 0.7);
    for (degree, middle) in (1..=7).flat_map(|degree| [0.0, 4e-16, -4e-16].map(|middle| (degree, middle))) {
        let mut y = map(&x, |x| (x - 0.7).exp_m1());
        y[6] = middle;
        assert_close(
            &interpolant(degree, &x, &y).roots(0.0).unwrap(),
            &[0.7],
            1e-14,
            &format!("degree {degree}, {middle}"),
        );
    }
}

#[test]
fn many_roots() {
    let x = linspace(0.0, 50.0 * PI, 1000);
    for degree in [1, 2, 3, 5, 9] {
        let spline = interpolant(degree, &x, &map(&x, f64::cos));
        assert_close(&spline.roots(0.0).unwrap(), &linspace(0.5 * PI, 49.5 * PI, 50), 1e-6, "roots");
    }
}

#[test]
fn right_end() {
    let last = BSpline { t: vec![0.0, 1.0, 2.0, 3.0, 4.0, 4.0, 4.0, 4.0], c: vec![0.0, 0.0, 0.0, 1.0] };
    assert_eq!(
        Spline::from_bspline(3, &last.t, &last.c).unwrap().with_outside(Outside::Error).unwrap().value(4.0),
        Ok(1.0)
    );
    assert_eq!((last.tg03a::<f32>(4.0, 1)[0], last.deriv::<f64>(0, 4.0, 4)), (1.0, 1.0));
}

#[test]
fn outside() {
    let one = interpolant(3, &[1.0, 2.0, 3.0, 4.0], &[1.0; 4]).with_outside(Outside::Constant).unwrap();
    assert_eq!((one.integral(0.0, 2.0), one.value(0.0), one.evaluate(1, &[0.0])), (Ok(2.0), Ok(1.0), Ok(vec![0.0])));
}

#[test]
fn sizes() {
    for fit in every_kind_of_fit() {
        assert_refused(fit.fit(&[], &[], None), ErrorKind::TooFewPoints, "too few");
        assert_refused(fit.fit(&[1.0], &[1.0], None), ErrorKind::TooFewPoints, "too few");
        assert_refused(
            fit.fit_columns(&[0.0, 1.0], &[], usize::MAX / 2 + 1, None),
            ErrorKind::InvalidArgument,
            "length of y",
        );
    }
    let x = linspace(0.0, 1.0, 10);
    for (n, ier) in [(i32::MIN, 1), (0, 1), (i32::MAX, -2)] {
        let result = SmootProblem { n, ..SmootProblem::new(&x, &x, 1.0, 3, 1.0) }.solve::<f64>();
        assert_eq!((result.ier, result.n), (ier, 10));
    }
    let spline = BSpline { t: vec![0.0, 0.0, 1.0, 1.0], c: vec![0.0, 1.0] };
    for extreme in [i32::MIN, i32::MAX] {
        assert!(spline.deriv::<f64>(0, 0.5, extreme).is_nan() && spline.bsplin::<f64>(extreme, 0.5).is_nan());
        assert_eq!((spline.deriv::<f64>(extreme, 0.5, 2), spline.tg03a::<f64>(0.5, extreme)[0]), (0.0, 0.5));
    }
}

#[test]
fn threads() {
    let x = linspace(0.0, 6.0, 500);
    let y = noisy(&mut Rng::with_seed(17), &x, f64::sin, 0.1);
    let everything = || {
        let modern = every_kind_of_fit().map(|fit| fit.fit(&x, &y, None).unwrap().coefficients().to_vec());
        let nielsen = splfit(&x, &y, &[], &linspace(0.0, 6.0, 7), [[0.0; 4]; 2]).unwrap().c;
        (
            modern,
            SmootProblem::new(&x, &y, 100.0, 3, 500.0).solve::<f64>(),
            smooth::<f64>(&x, &y, &[0.1; 500], 500.0),
            nielsen,
        )
    };
    let serial = everything();
    std::thread::scope(|scope| (0..30).for_each(|_| drop(scope.spawn(|| assert!(everything() == serial)))));
}
