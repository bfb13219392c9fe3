//! Periodic, monotone and robust fits.

use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Fit, Monotone, Smoothing, Spline};
use std::f64::consts::TAU;

#[test]
fn a_periodic_fit_joins_smoothly_and_does_not_depend_on_where_its_period_starts() {
    let mut rng = Rng::with_seed(23);
    for (count, penalty) in
        [2, 3, 40, 3000].into_iter().flat_map(|count| [1e-9, 1e-3, 1e3, 1e30].map(|penalty| (count, penalty)))
    {
        let x = random_sites(&mut rng, count);
        let (y, fit) = (
            noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.2),
            Fit::new().period(1.0).smoothing(Smoothing::Penalty(penalty)),
        );
        let spline = fit.fit(&x, &y, None).unwrap();
        let (lower, upper) = spline.domain();
        for derivative in 0..3 {
            let ends = spline.evaluate(derivative, &[lower, upper]).unwrap();
            assert!(
                (ends[0] - ends[1]).abs() <= 1e-9 * largest(&spline.evaluate(derivative, &x).unwrap()),
                "{count} points, {penalty:e}, derivative {derivative}: {ends:?}"
            );
        }
        let scattered: Vec<f64> = x.iter().map(|x| x + f64::from(rng.i32(-3..4))).collect();
        assert_close(
            &fit.fit(&scattered, &y, None).unwrap().evaluate(0, &x).unwrap(),
            &spline.evaluate(0, &x).unwrap(),
            1e-9,
            "other periods",
        );
    }
}

#[test]
fn a_monotone_fit_is_monotone_everywhere_and_optimal() {
    let mut rng = Rng::with_seed(24);
    for trial in 0..60 {
        let (count, penalty) = (rng.usize(4..60), 1e-7 * 1e8f64.powf(rng.f64()));
        let (sign, direction) = [(1.0, Monotone::Increasing), (-1.0, Monotone::Decreasing)][trial % 2];
        let x = random_sites(&mut rng, count);
        let y = noisy(&mut rng, &x, |x| f64::from(x > 0.5) - 0.4 * x, 0.1);
        let spline = Fit::new().monotone(direction).smoothing(Smoothing::Penalty(penalty)).fit(&x, &y, None).unwrap();
        assert!(
            spline.evaluate(1, &linspace(-1.0, 2.0, 9000)).unwrap().iter().all(|slope| sign * slope > -1e-11),
            "trial {trial}"
        );

        let objective = |coefficients: &[f64]| {
            let spline = Spline::from_bspline(3, spline.knots(), coefficients).unwrap();
            count as f64 * rms(&differences(&spline.evaluate(0, &x).unwrap(), &y)).powi(2)
                + penalty * roughness(&spline, 2)
        };
        // Raising or lowering all the coefficients from one on spans every way to go.
        let (coefficients, least) = (spline.coefficients(), objective(spline.coefficients()));
        for (from, step) in (0..coefficients.len()).flat_map(|from| [1e-5, -1e-5].map(|step| (from, step))) {
            let moved: Vec<f64> =
                coefficients.iter().enumerate().map(|(index, c)| c + step * f64::from(index >= from)).collect();
            if moved.windows(2).all(|pair| sign * (pair[1] - pair[0]) >= 0.0) {
                assert!(objective(&moved) >= least * (1.0 - 1e-10), "trial {trial}, from {from}");
            }
        }
    }
}

#[test]
fn a_monotone_fit_leaves_a_monotone_curve_alone_and_flattens_a_contrary_one() {
    let x = random_sites(&mut Rng::with_seed(25), 200);
    let y = noisy(&mut Rng::with_seed(26), &x, f64::exp, 0.02);
    assert_eq!(
        Fit::new().monotone(Monotone::Increasing).fit(&x, &y, None).unwrap().coefficients(),
        knotwork::smooth(&x, &y).unwrap().coefficients()
    );
    let flat = Fit::new().monotone(Monotone::Decreasing).fit(&x, &y, None).unwrap();
    assert_close(&flat.evaluate(0, &x).unwrap(), &[y.iter().sum::<f64>() / 200.0; 200], 1e-9, "the mean");
    assert_relative_eq!(flat.report().unwrap().degrees_of_freedom, 1.0, max_relative = 1e-4);
}

#[test]
fn a_monotone_fit_takes_many_points_and_a_target_residual() {
    let (mut rng, truth) = (Rng::with_seed(27), |x: f64| (40.0 * (x - 0.5)).tanh());
    for (count, rule) in
        [(50_000, Smoothing::Automatic), (300, Smoothing::Residual(330.0)), (300, Smoothing::Penalty(0.0))]
    {
        let x = random_sites(&mut rng, count);
        let y = noisy(&mut rng, &x, truth, 0.1);
        let spline =
            Fit::new().monotone(Monotone::Increasing).smoothing(rule).fit(&x, &y, Some(&vec![0.1; count])).unwrap();
        assert!(spline.coefficients().is_sorted() && spline.extrema().unwrap().is_empty());
        assert!(
            rms(&differences(&spline.evaluate(0, &x).unwrap(), &map(&x, truth))) < 0.1 * (60.0 / count as f64).sqrt()
        );
        if let Smoothing::Residual(target) = rule {
            assert_relative_eq!(spline.report().unwrap().residual, target, max_relative = 1e-6);
        }
    }
}

#[test]
fn a_robust_fit_is_nearly_the_fit_of_the_good_points() {
    let mut rng = Rng::with_seed(28);
    let rules = [
        Fit::new(),
        Fit::new().period(1.0),
        Fit::new().smoothing(Smoothing::Gcv),
        Fit::new().smoothing(Smoothing::DegreesOfFreedom(9.0)),
    ];
    for trial in 0..96 {
        let (fit, size, share) = (rules[trial % 4], [2.0, 1e3, 1e12][trial % 3], [0.0, 0.02, 0.1, 0.2][trial / 24]);
        let x = map(&random_sites(&mut rng, 400), |x| if trial % 5 == 0 { (x * 100.0).floor() / 100.0 } else { x });
        let mut y = noisy(&mut rng, &x, |x| (TAU * x).sin(), 0.1);
        let sigma: Vec<f64> = x.iter().map(|_| if rng.f64() < share { f64::INFINITY } else { 1.0 }).collect();
        y.iter_mut()
            .zip(&sigma)
            .filter(|(_, sigma)| sigma.is_infinite())
            .for_each(|(y, _)| *y += size * (1.0 + rng.f64()));

        let (robust, clean) = (fit.robust(true).fit(&x, &y, None).unwrap(), fit.fit(&x, &y, Some(&sigma)).unwrap());
        assert!(
            rms(&differences(&robust.evaluate(0, &x).unwrap(), &clean.evaluate(0, &x).unwrap())) < 0.01,
            "trial {trial}: {robust:?} {clean:?}"
        );
        let (report, planted) = (robust.report().unwrap(), 400 - clean.report().unwrap().points);
        assert!(
            (planted..=planted + 2).contains(&report.outliers) && report.points + report.outliers == 400,
            "trial {trial}: {report:?}"
        );
    }
}
