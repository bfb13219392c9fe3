//! Adaptive knots in the modern interface.

use crate::common::fitpack::{Call, Dialect};
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{ErrorKind, Fit, Method, Smoothing, Spline};
use std::f64::consts::{PI, TAU};

const ADAPTIVE: Fit = Fit::new().method(Method::AdaptiveKnots);

type Signal = fn(f64) -> f64;

/// Donoho and Johnstone's, of 1994.
fn bumps(x: f64) -> f64 {
    let places = [0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81];
    let heights = [4.0, 5.0, 3.0, 4.0, 5.0, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2];
    let widths = [0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005];
    (0..11).map(|bump| heights[bump] / (1.0 + ((x - places[bump]) / widths[bump]).abs()).powi(4)).sum()
}

fn residual(spline: &Spline, x: &[f64], y: &[f64]) -> f64 {
    rms(&differences(&spline.evaluate(0, x).unwrap(), y)).powi(2) * x.len() as f64
}

/// Prints the figures in docs/choosing.md with `--nocapture`. The signals' standard deviation is 7 times the noise's.
#[test]
fn peaks_and_chirps_take_fewer_knots_for_less_error() {
    let signals: [(&str, Signal); 4] = [
        ("bumps", bumps),
        ("a narrow peak", |x| (-((x - 0.37) / 0.01).powi(2)).exp() + 0.5 * (3.0 * x).sin()),
        ("a Doppler wave", |x| (x * (1.0 - x)).sqrt() * (2.1 * PI / (x + 0.05)).sin()),
        ("a chirp", |x| (100.0 * x.powi(3)).sin()),
    ];
    let (x, mut rng, on_target) = (linspace(0.0, 1.0, 2048), Rng::with_seed(1), Smoothing::Residual(2048.0));
    for (name, signal) in signals {
        let mean = x.iter().map(|&x| signal(x)).sum::<f64>() / 2048.0;
        let scale = 7.0 / rms(&map(&x, |x| signal(x) - mean));
        let (truth, mut sums, mut covered) = (map(&x, |x| scale * signal(x)), [[0.0; 2]; 4], [0.0; 2]);
        for _ in 0..8 {
            let y = noisy(&mut rng, &x, |x| scale * signal(x), 1.0);
            let fits =
                [ADAPTIVE, ADAPTIVE.smoothing(on_target), ADAPTIVE.method(Method::AutomaticKnots).smoothing(on_target)];
            let splines = fits.map(|fit| fit.fit(&x, &y, None).unwrap());
            let curfit = Call::fitter("curfit", &x, &y, 3).with("s", 2048).giving(Dialect::Double, 0);
            assert_eq!(splines[1].knots(), &curfit.all("t")[..curfit.get("n") as usize]);
            let results = splines.iter().map(|spline| (spline.knots().len() as f64, spline.evaluate(0, &x).unwrap()));
            for (index, (knots, values)) in results.chain([(curfit.get("n"), curfit.values(0, &x))]).enumerate() {
                let misses = differences(&values, &truth);
                sums[index] = [sums[index][0] + knots / 8.0, sums[index][1] + rms(&misses) / 8.0];
                if let Some(share) = covered.get_mut(index) {
                    *share += share_covered(&misses, &splines[index].standard_errors(0, &x).unwrap()) / 8.0;
                }
            }
        }
        println!("{name}: knots and error {sums:.2?}, covered {covered:.3?}");
        let [automatic, for_residual, _, fitpack] = sums;
        assert!(automatic[0] <= fitpack[0] && automatic[1] <= fitpack[1], "{name}");
        assert_relative_eq!(for_residual[1], fitpack[1], max_relative = 1e-9);
        assert!(covered.iter().all(|share| (0.92..0.995).contains(share)), "{name}");
    }
}

#[test]
fn any_degree_meets_its_target_with_ties_and_periods() {
    let mut rng = Rng::with_seed(4);
    let x: Vec<f64> = (0..400).map(|_| f64::from(rng.u32(0..300)) / 100.0).collect();
    let y = noisy(&mut rng, &x, |x| (TAU * x).sin().powi(3), 0.1);
    for fit in [1, 2, 3, 4, 5, 6, 9, 14]
        .into_iter()
        .flat_map(|degree| [ADAPTIVE.degree(degree), ADAPTIVE.degree(degree).period(1.0)])
    {
        let spline = fit.smoothing(Smoothing::Residual(4.4)).fit(&x, &y, None).unwrap();
        assert_relative_eq!(residual(&spline, &x, &y), 4.4, max_relative = 1e-3);
        assert_relative_eq!(spline.report().unwrap().residual, residual(&spline, &x, &y), max_relative = 1e-8);
        let automatic = fit.fit(&x, &y, None).unwrap();
        let (misses, report) =
            (map(&x, |x| automatic.value(x).unwrap() - (TAU * x).sin().powi(3)), automatic.report().unwrap());
        assert!(rms(&misses) < 0.06 && (report.noise - 0.1).abs() < 0.015, "{fit:?}: {} {report:?}", rms(&misses));
        assert!(share_covered(&misses, &automatic.standard_errors(0, &x).unwrap()) > 0.8, "{fit:?}");
        for spline in [spline, automatic] {
            let trace: f64 = spline.leverages(&x, None).unwrap().iter().sum();
            assert_relative_eq!(trace, spline.report().unwrap().degrees_of_freedom, max_relative = 1e-6);
        }
        assert_eq!(
            fit.smoothing(Smoothing::Residual(0.1)).fit(&x, &y, None).unwrap_err().kind(),
            ErrorKind::UnreachableTarget
        );
    }
}

#[test]
fn shared_knots_are_those_of_parcur_and_clocur() {
    let (u, mut rng) = (linspace(0.0, 1.0, 201), Rng::with_seed(6));
    let mut columns = [
        noisy(&mut rng, &u, |u| 100.0 + (TAU * u).cos(), 0.01),
        noisy(&mut rng, &u, |u| 0.1 * (2.0 * TAU * u).sin().abs(), 0.01),
    ];
    columns.iter_mut().for_each(|column| column[200] = column[0]);
    let points: Vec<f64> = (0..201).flat_map(|point| [columns[0][point], columns[1][point]]).collect();
    let fit = ADAPTIVE.shared_knots(true).smoothing(Smoothing::Residual(0.04));
    for (routine, fit, used) in [("parcur", fit, 201), ("clocur", fit.period(1.0), 200)] {
        let curve = fit.fit_columns(&u[..used], &[&columns[0][..used], &columns[1][..used]].concat(), 2, None).unwrap();
        let legacy = Call::fitter(routine, &u, &points, 3).with("s", 0.04).giving(Dialect::Double, 0);
        for (coordinate, spline) in curve.iter().enumerate() {
            assert_close(&spline.evaluate(0, &u).unwrap(), &legacy.values(coordinate, &u), 1e-11, routine);
        }
        assert_relative_eq!(
            curve.iter().map(|spline| spline.report().unwrap().residual).sum::<f64>(),
            0.04,
            max_relative = 1e-3
        );
    }
}

#[test]
fn each_shared_column_is_judged_by_its_own_noise() {
    let (u, mut rng) = (linspace(0.0, 1.0, 500), Rng::with_seed(7));
    let peak = |u: f64| 1e-9 * (-((u - 0.7) / 0.02).powi(2)).exp();
    let y = [noisy(&mut rng, &u, |u| 1e6 * u, 1e5), noisy(&mut rng, &u, peak, 1e-11), vec![3.0; 500]].concat();
    let curve = ADAPTIVE.shared_knots(true).fit_columns(&u, &y, 3, None).unwrap();
    assert!(curve.iter().all(|spline| spline.knots() == curve[0].knots()) && curve[0].knots().len() < 30, "{curve:?}");
    assert!(rms(&map(&u, |u| curve[1].value(u).unwrap() - peak(u))) < 4e-12);
    assert_eq!(curve[2].value(0.3), Ok(3.0));
}

#[test]
fn awkward_data_get_a_sensible_curve() {
    let at = |fit: Fit, x: &[f64], y: &[f64], sigma: Option<&[f64]>, point: f64| {
        fit.fit(x, y, sigma).unwrap().value(point).unwrap()
    };
    assert_relative_eq!(at(ADAPTIVE, &[0.0, 1.0], &[1.0, 3.0], None, 0.5), 2.0, epsilon = 1e-14);
    assert_relative_eq!(at(ADAPTIVE, &[0.0, 1.0, 3.0], &[0.0, 1.0, 9.0], None, 2.0), 4.0, epsilon = 1e-14);
    let x = linspace(0.0, 1.0, 300);
    assert_relative_eq!(at(ADAPTIVE, &x, &map(&x, |x| (9.0 * x).sin()), None, 0.5), 4.5f64.sin(), epsilon = 1e-6);
    assert_relative_eq!(
        at(ADAPTIVE, &x, &map(&x, |x| (20.0 + 4.0 * (3.0 * x).sin()).round()), None, 0.2),
        22.26,
        epsilon = 0.5
    );
    assert_eq!(ADAPTIVE.fit(&x, &map(&x, |x| x * x * x - x), None).unwrap().knots().len(), 8);
    let (y, mut sigma) = (noisy(&mut Rng::with_seed(9), &x, |x| (6.0 * x).sin(), 0.1), [0.1; 300]);
    sigma[100] = 0.0;
    for rule in [Smoothing::KnownNoise, Smoothing::Residual(300.0), Smoothing::Residual(0.0)] {
        assert_relative_eq!(at(ADAPTIVE.smoothing(rule), &x, &y, Some(&sigma), x[100]), y[100], epsilon = 1e-8);
    }
    // On the weeks of Mauna Loa, some of them blank, it is within the noise of the smoothing spline.
    let (year, co2) = csv("data/co2.csv");
    let sigma = map(&co2, |value| if value.is_nan() { f64::INFINITY } else { 1.0 });
    let [adaptive, smooth] = [ADAPTIVE, Fit::new()].map(|fit| fit.fit(&year, &co2, Some(&sigma)).unwrap());
    let read: Vec<f64> = year.iter().zip(&sigma).filter(|(_, sigma)| **sigma == 1.0).map(|(year, _)| *year).collect();
    let apart = differences(&adaptive.evaluate(0, &read).unwrap(), &smooth.evaluate(0, &read).unwrap());
    assert!(rms(&apart) < smooth.report().unwrap().noise && 2 * adaptive.knots().len() < read.len(), "{adaptive:?}");
}
