//! Robust fits: beside plain ones on clean data, and beside R's robust loess on the rest.

use crate::common::*;
use crate::user_cases::assert_refused;
use approx::assert_abs_diff_eq;
use fastrand::Rng;
use knotwork::{Correlation, ErrorKind, Fit, Monotone, Smoothing, Spline};
use std::f64::consts::{PI, TAU};

fn robustly(x: &[f64], y: &[f64]) -> Spline {
    Fit::new().robust(true).fit(x, y, None).unwrap()
}

fn outliers(spline: &Spline) -> usize {
    spline.report().unwrap().outliers
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Normal(f64),
    /// Noise of this size, and then steps of a half.
    Rounded(f64),
    /// The curve times this is the mean count.
    Poisson(f64),
    UnevenNoise,
    Student(usize),
    /// This share of the points, in runs of this length, moved by one to two times this size.
    OneSided(f64, usize, f64),
    BothSides(f64, f64),
    /// So many points at each end.
    AtEnds(usize),
}
use Kind::*;

const CLEAN: [Kind; 7] =
    [Normal(0.001), Normal(0.1), Rounded(0.02), Rounded(0.15), Poisson(1.0), Poisson(20.0), UnevenNoise];
const DIRTY: [Kind; 15] = [
    Student(3),
    Student(1),
    AtEnds(1),
    AtEnds(2),
    OneSided(0.05, 1, 1.0),
    OneSided(0.15, 1, 1.0),
    OneSided(0.3, 1, 1.0),
    OneSided(0.05, 1, 20.0),
    OneSided(0.3, 1, 20.0),
    BothSides(0.05, 1.0),
    BothSides(0.3, 1.0),
    BothSides(0.3, 20.0),
    OneSided(0.05, 3, 1.0),
    OneSided(0.15, 3, 20.0),
    OneSided(0.3, 3, 1.0),
];

/// The first two suit even 20 points.
const CURVES: [fn(f64) -> f64; 4] = [
    |x| (TAU * x).sin() + 1.05,
    |x| 3.0 * (x - 0.5).max(0.0) + 0.05,
    |x| (TAU * x).sin() + 0.5 * (3.0 * TAU * x).sin() + 1.15,
    |x| x + 2.0 * (-0.5 * ((x - 0.4) / 0.05).powi(2)).exp() + 0.05,
];

/// The number of points, of curves, and of samples of each.
const SIZES: [(usize, usize, usize); 4] = [(20, 2, 60), (100, 4, 24), (1000, 4, 6), (100_000, 1, 1)];

fn poisson(rng: &mut Rng, mean: f64) -> f64 {
    std::iter::repeat_with(|| -(1.0 - rng.f64()).ln())
        .scan(0.0, |time, wait| Some(std::mem::replace(time, *time + wait) + wait))
        .take_while(|&time| time < mean)
        .count() as f64
}

/// x, the truth and y, on even and random x by turns.
fn sample(kind: Kind, count: usize, curve: usize, number: usize) -> [Vec<f64>; 3] {
    let rng = &mut Rng::with_seed((1000 * count + 100 * curve + number) as u64);
    let x = if number.is_multiple_of(2) { linspace(0.0, 1.0, count) } else { random_sites(rng, count) };
    let truth = map(&x, |x| CURVES[curve](x) * if let Poisson(scale) = kind { scale } else { 1.0 });
    let reading = |(&x, &truth): (&f64, &f64)| match kind {
        Normal(noise) => truth + noise * normal(rng),
        Rounded(noise) => (2.0 * (truth + noise * normal(rng))).round() / 2.0,
        Poisson(_) => poisson(rng, truth),
        UnevenNoise => truth + (0.02 + 0.3 * x * x) * normal(rng),
        Student(1) => truth + 0.1 * (PI * (rng.f64() - 0.5)).tan(),
        Student(freedom) => truth + 0.1 * normal(rng) / rms(&noisy(rng, &vec![0.0; freedom], |_| 0.0, 1.0)),
        _ => truth + 0.1 * normal(rng),
    };
    let mut y: Vec<f64> = x.iter().zip(&truth).map(reading).collect();
    let (share, run, size, sides) = match kind {
        OneSided(share, run, size) => (share, run, size, 1),
        BothSides(share, size) => (share, 1, size, 2),
        _ => (0.0, 1, 0.0, 1),
    };
    let mut runs: Vec<&mut [f64]> = y.chunks_exact_mut(run).collect();
    rng.shuffle(&mut runs);
    for run in runs.into_iter().take((share * count as f64 / run as f64).ceil() as usize) {
        let shift = size * (1.0 + rng.f64()) * [1.0, -1.0][rng.usize(0..sides)];
        run.iter_mut().for_each(|y| *y += shift);
    }
    if let AtEnds(points) = kind {
        (0..points).for_each(|point| {
            (y[point], y[count - 1 - point]) = (y[point] + 3.0 + rng.f64(), y[count - 1 - point] - 3.0)
        });
    }
    [x, truth, y]
}

/// The geometric mean of the rms error over the curves and samples of one size.
fn typical_error(fit: Fit, kind: Kind, (count, curves, samples): (usize, usize, usize)) -> f64 {
    let log_error = |trial: usize| {
        let [x, truth, y] = sample(kind, count, trial / samples, trial % samples);
        rms(&differences(&fit.fit(&x, &y, None).unwrap().evaluate(0, &x).unwrap(), &truth)).ln()
    };
    ((0..curves * samples).map(log_error).sum::<f64>() / (curves * samples) as f64).exp()
}

/// This and the next print the table in docs/accuracy.md with `--nocapture`.
#[test]
fn on_clean_data_it_is_never_much_worse_than_the_plain_fit() {
    let ratios = CLEAN.map(|kind| {
        SIZES.map(|size| typical_error(Fit::new().robust(true), kind, size) / typical_error(Fit::new(), kind, size))
    });
    CLEAN.iter().zip(&ratios).for_each(|(kind, ratios)| println!("{kind:?}: {ratios:.2?}"));
    assert!(largest(ratios.as_flattened()) <= 1.25);
}

#[test]
fn on_dirty_data_it_is_never_much_worse_than_loess_at_its_best_span() {
    let recorded = json("loess.json");
    let ratios: Vec<[f64; 4]> = DIRTY
        .iter()
        .zip(&recorded)
        .map(|(&kind, row)| {
            assert_eq!(row["kind"], format!("{kind:?}"));
            std::array::from_fn(|size| {
                typical_error(Fit::new().robust(true), kind, SIZES[size]) / numbers(&row["errors"])[size]
            })
        })
        .collect();
    DIRTY.iter().zip(&ratios).for_each(|(kind, ratios)| println!("{kind:?}: {ratios:.2?}"));
    assert!(ratios.len() == DIRTY.len() && largest(ratios.as_flattened()) <= 1.25);
}

#[test]
#[ignore = "`make record-peers` runs it, with R"]
fn record_loess() {
    let samples_file = format!("{}/loess-samples", env!("CARGO_TARGET_TMPDIR"));
    let typical = |kind: Kind, (count, curves, samples): (usize, usize, usize)| {
        let all =
            (0..curves * samples).flat_map(|trial| sample(kind, count, trial / samples, trial % samples).concat());
        std::fs::write(&samples_file, all.flat_map(f64::to_ne_bytes).collect::<Vec<_>>()).unwrap();
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/loess.R");
        let sizes = [count, samples, curves].map(|size| size.to_string());
        let output = std::process::Command::new("Rscript").args([script, &samples_file]).args(sizes).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().parse::<f64>().unwrap()
    };
    let rows = DIRTY.map(|kind| {
        serde_json::json!({"kind": format!("{kind:?}"), "errors": SIZES.map(|size| typical(kind, size))}).to_string()
    });
    std::fs::write(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/loess.json"),
        format!("[\n{}\n]\n", rows.join(",\n")),
    )
    .unwrap();
}

#[test]
fn many_equal_values_do_not_make_the_rest_outliers() {
    let x = map(&linspace(0.0, 39.0, 40), f64::round);
    let peak = [&[0.0; 15][..], &[2.0, 5.0, 13.0, 17.0, 27.0, 31.0, 24.0, 20.0, 10.0, 6.0, 1.0], &[0.0; 14]].concat();
    for unit in [1.0, 0.37] {
        assert_abs_diff_eq!(robustly(&x, &map(&peak, |y| unit * y)).value(20.0).unwrap() / unit, 29.0, epsilon = 1.0);
        let hinge = map(&x, |x| unit * (x - 25.0).max(0.0));
        assert!(distance(&robustly(&x, &hinge).evaluate(0, &x).unwrap(), &hinge) < 0.2 * unit);
    }
    let x = linspace(0.0, 499.0, 500);
    assert_eq!(outliers(&robustly(&x, &map(&x, |x| (20.0 + 2.0 * (x / 80.0).sin()).round()))), 0);
    let (mut rng, x) = (Rng::with_seed(42), linspace(0.0, 1.0, 200));
    for _ in 0..20 {
        let counts: Vec<f64> = x.iter().map(|x| poisson(&mut rng, 0.1 + 3.0 * x.powi(4))).collect();
        assert!(outliers(&robustly(&x, &counts)) < 20);
    }
}

#[test]
fn a_spike_of_any_size_at_either_end_is_left_out() {
    let x = linspace(0.0, 99.0, 100);
    let clean = noisy(&mut Rng::with_seed(43), &x, |x| 900.0 + 5.0 * (x / 20.0).sin(), 2.0);
    let fits = [
        Fit::new(),
        Fit::new().degree(5),
        Fit::new().nonnegative(true),
        Fit::new().correlation(Correlation::Estimated),
    ];
    for (fit, end) in fits.into_iter().flat_map(|fit| [(fit, 0), (fit, 99)]) {
        for spike in [950.0, 99999.0, -1e15, 1e300] {
            let mut y = clean.clone();
            y[end] = spike;
            let spline = fit.robust(true).fit(&x, &y, None).unwrap();
            assert!(
                spline.domain() == (0.0, 99.0) && spline.outliers().unwrap()[end] && outliers(&spline) == 1,
                "{fit:?}, {spike}"
            );
            let miss = spline.value(x[end]).unwrap() - 900.0 - 5.0 * (x[end] / 20.0).sin();
            assert!(miss.abs() < 4.0 * spline.standard_errors(0, &[x[end]]).unwrap()[0].min(2.0), "{fit:?}, {spike}");
        }
    }
}

#[test]
fn a_long_run_is_part_of_the_curve_and_a_short_one_is_not() {
    let x = linspace(0.0, 99.0, 100);
    for (run, level) in [(44..48, 900.0), (40..52, 960.0)] {
        let mut y = noisy(&mut Rng::with_seed(43), &x, |_| 900.0, 2.0);
        y[run].iter_mut().for_each(|y| *y += 60.0);
        assert_abs_diff_eq!(robustly(&x, &y).value(46.0).unwrap(), level, epsilon = 6.0);
    }
}

#[test]
fn a_large_sample_loses_its_spikes_and_keeps_features_that_a_few_of_its_points_would_miss() {
    let curves: [fn(f64) -> f64; 4] = [
        |x| (20.0 * x).sin(),
        |x| (3000.0 * x).sin(),
        |x| x + 2.0 * (-0.5 * ((x - 0.4) / 0.001).powi(2)).exp(),
        |x| 5.0 * x + 0.15 * (900.0 * x).sin(),
    ];
    let mut rng = Rng::with_seed(45);
    for (curve, count) in curves.into_iter().zip([16_001, 16_000, 10_000, 5000]) {
        let x = linspace(0.0, 1.0, count);
        let mut y = noisy(&mut rng, &x, curve, 0.05);
        // As regular as an even choice of points would be.
        y.iter_mut().step_by(16).for_each(|y| *y += 3.0);
        let flags = robustly(&x, &y).outliers().unwrap();
        let flagged = flags.iter().filter(|&&flag| flag).count();
        assert!(flags.iter().step_by(16).all(|&flag| flag) && flagged <= count.div_ceil(16) + 5, "{count}: {flagged}");
    }
}

#[test]
fn each_point_has_a_flag_and_the_threshold_can_be_set() {
    let mut rng = Rng::with_seed(44);
    let mut x = linspace(0.0, 3.0, 300);
    rng.shuffle(&mut x);
    let (mut y, mut sigma) = (noisy(&mut rng, &x, f64::exp, 0.1), vec![1.0; 300]);
    (y[7], y[100], y[200], sigma[200], y[250], sigma[250]) =
        (y[7] + 1.0, y[100] - 50.0, f64::NAN, f64::INFINITY, y[250] + 0.6, 0.0);
    let flagged = |fit: Fit| {
        let flags = fit.fit(&x, &y, Some(&sigma)).unwrap().outliers().unwrap();
        (0..300).filter(|&point| flags[point]).collect::<Vec<_>>()
    };
    let fit = Fit::new().robust(true);
    assert_eq!(flagged(fit.monotone(Monotone::Increasing))[..2], [7, 100]);
    assert!(!flagged(fit).contains(&250) && flagged(fit.outlier_threshold(2.0)).len() > flagged(fit).len());
    assert_eq!((flagged(fit.outlier_threshold(30.0)), flagged(Fit::new())), (vec![100], vec![]));
    assert_refused(fit.outlier_threshold(1.0).fit(&x, &x, None), ErrorKind::InvalidArgument, "outlier_threshold = 1.0");
    assert_refused(Fit::new().outlier_threshold(3.0).fit(&x, &x, None), ErrorKind::IncompatibleOptions, "set robust");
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
