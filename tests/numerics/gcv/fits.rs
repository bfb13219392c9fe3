//! GCVSPL at a given p, against exact solutions and identities.

use super::polynomial_fit;
use crate::common::gcv::{Cubgcv, Gcvspl};
use crate::common::legacy::{assert_message, knotwork_gcv_gcvspl_};
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;

/// With near-ties at both ends and inside, and a wide gap.
#[test]
fn every_order_matches_150_digit_solutions() {
    let cases: Vec<_> = json("exact-small.json").into_iter().filter(|case| case["name"] == "plain").collect();
    assert_eq!(cases.len(), 12);
    for case in cases {
        let [x, y, sigma, at, leverages] = ["x", "y", "sigma", "at", "leverages"].map(|key| numbers(&case[key]));
        let m = count(&case["degree"]).div_ceil(2);
        let mut problem = Gcvspl { wx: map(&sigma, |sigma| sigma.powi(-2)), ..Gcvspl::new(m, &x, &y) };
        let result = problem.fit(1, case["penalty"].as_f64().unwrap());
        let expected = numbers(&case["derivatives"][0]);
        assert_close(&problem.evaluate(&result.c[0], 0, &at[..expected.len()]), &expected, 1e-10, &format!("M = {m}"));
        assert_relative_eq!(result.freedom(), leverages.iter().sum(), max_relative = 1e-10);
    }
}

/// Those of the fit are the sum of each point's effect on its own fitted value.
#[test]
fn the_statistics_follow_from_the_curves() {
    let rng = &mut Rng::with_seed(2);
    // Even x lets the filter settle, and a p too small to measure takes another way to the residual.
    for (m, is_even, width) in
        (1..=6).flat_map(|m| [(m, true, 0.7), (m, false, 2.0), (m, true, 1e-3f64.powf(1.0 / m as f64))])
    {
        let x = map(&linspace(0.0, 119.0, 120), |at| if is_even { at } else { at + 0.4 * (at * at).sin() });
        let mut problem = Gcvspl::new(m, &x, &x);
        problem.columns = (0..120).map(|own| map(&x, |at| f64::from(at == x[own]))).collect();
        problem.wy = (0..120).map(|_| 0.5 + rng.f64()).collect();
        let result = problem.fit(1, 0.1 * f64::powi(width, 2 * m as i32));
        let misses = |own: usize| differences(&problem.columns[own], &problem.evaluate(&result.c[own], 0, &x));
        let spare: f64 = (0..120).map(|own| misses(own)[own]).sum();
        let residual = (0..120).map(|own| problem.wy[own] * rms(&misses(own)).powi(2)).sum::<f64>() / 120.0;
        let variance = residual * 120.0 / spare;
        let expected = [variance * 120.0 / spare, residual, spare, result.p(), variance - residual, variance];
        for (ours, expected) in result.wk.into_iter().zip(expected) {
            assert_relative_eq!(ours, expected, max_relative = 1e-8, epsilon = 0.0);
        }
    }
}

#[test]
fn columns_of_any_size_get_the_fits_that_they_get_alone() {
    let rng = &mut Rng::with_seed(3);
    let x = random_sites(rng, 70);
    for (m, k) in [(1, 2), (2, 5), (3, 17), (4, 35)] {
        let sized = |column: i32| {
            map(&noisy(rng, &x, f64::sin, 0.1), |y| (y + f64::from(column)) * 10f64.powi(3 * column - 40))
        };
        let mut problem =
            Gcvspl { columns: (0..k).map(sized).collect(), wy: vec![1.0; k as usize], ..Gcvspl::new(m, &x, &x) };
        for (md, val) in [(1, 0.0), (4, 20.0), (4, 60.0)] {
            let together = problem.fit(md, val);
            for (column, c) in problem.columns.iter().zip(&together.c) {
                assert_close(c, &Gcvspl::new(m, &x, column).fit(1, together.p()).c[0], 1e-9, "alone");
            }
        }
    }
}

/// Far from its ends, the fit to even data multiplies a sine by `1 / (1 + (f / cut-off)^2M)`.
#[test]
fn a_cut_off_frequency_halves_its_sine() {
    let (x, cut_off) = (linspace(0.0, 10.0, 1001), 3.0 * std::f64::consts::TAU);
    for (m, ratio) in (2..=5).flat_map(|m| [0.5, 1.0, 2.0].map(|ratio| (m, ratio))) {
        let y = map(&x, |t| (ratio * cut_off * t).sin());
        let mut problem = Gcvspl::new(m, &x, &y);
        let result = problem.fit(1, 100.0 / cut_off.powi(2 * m as i32));
        let expected = map(&y[400..600], |y| y / (1.0 + f64::powi(ratio, 2 * m as i32)));
        assert_close(&problem.fitted(&result)[400..600], &expected, 1e-4, "the gain");
    }
}

/// A fit leaves no mean in its misses, and its residual is theirs.
#[test]
fn awkward_sites_lose_no_digits_close_to_interpolation() {
    let steps = linspace(0.0, 59.0, 60);
    for (name, x) in [
        ("pairs", map(&steps, |step| (step / 2.0).floor() + 1e-8 * (step % 2.0))),
        ("two clusters", map(&steps, |step| if step < 30.0 { step } else { 1e6 + step })),
        ("twelve decades", map(&steps, |step| 10f64.powf(step / 5.0))),
    ] {
        let y = map(&steps, |step| (0.4 * step).sin());
        for m in 2..=4 {
            let mut problem = Gcvspl::new(m, &x, &y);
            if (name, m) == ("twelve decades", 4) {
                // Rounding its coefficients would take this interpolant off its data.
                assert_eq!(problem.call(1, 0.0).ier, 4);
                continue;
            }
            let interpolant = problem.fit(1, 0.0);
            assert_close(&problem.fitted(&interpolant), &y, 1e-7, name);
            for spare in [1e-3, 3.0, 20.0, 40.0] {
                let result = problem.fit(4, spare);
                let misses = differences(&y, &problem.fitted(&result));
                assert!(misses.iter().sum::<f64>().abs() < 1e-6, "{name}, M = {m}, {spare}");
                assert!((rms(&misses) - result.wk[1].sqrt()).abs() < 1e-7, "{name}, M = {m}, {spare}");
            }
        }
    }
}

/// The filter runs from the left, where it knows next to nothing until the ties are past.
#[test]
fn near_ties_among_the_first_points_count_as_among_the_last() {
    let x = [&[-1.0, 0.0, 1e-13, 3e-13, 4e-13], &linspace(1.0, 20.0, 20)[..]].concat();
    let y = noisy(&mut Rng::with_seed(8), &x, |at| (0.5 * at).sin(), 0.1);
    let mirrored = |values: &[f64], sign: f64| values.iter().rev().map(|value| sign * value).collect::<Vec<_>>();
    for (m, p) in (2..=6).flat_map(|m| [1e-3, 10.0, 1e9].map(|p| (m, p))) {
        let forwards = Gcvspl::new(m, &x, &y).fit(1, p);
        assert_close(
            &forwards.wk[..3],
            &Gcvspl::new(m, &mirrored(&x, -1.0), &mirrored(&y, 1.0)).fit(1, p).wk[..3],
            1e-11,
            "WK",
        );
    }
}

#[test]
fn the_interpolant_reports_the_limit_of_cross_validation() {
    let x = map(&linspace(1.0, 30.0, 30), |at| at + 0.3 * at.sin());
    for m in 1..=6 {
        let mut problem = Gcvspl { wx: map(&x, f64::sqrt), ..Gcvspl::new(m, &x, &map(&x, |at| (at * at).sin())) };
        let (close, exact) = (problem.fit(4, 1e-7), problem.fit(1, 0.0));
        assert_relative_eq!(exact.wk[0], close.wk[0], max_relative = 1e-6);
        assert_eq!(problem.fit(1, 1e-12 * close.p()), exact, "a negligible p counts as 0");
    }
}

#[test]
fn weights_may_pin_a_point_or_switch_it_off() {
    let x = linspace(0.0, 5.0, 40);
    let y = noisy(&mut Rng::with_seed(4), &x, f64::sin, 0.1);
    for m in 2..=4 {
        let mut problem = Gcvspl::new(m, &x, &y);
        (problem.wx[7], problem.wx[20], problem.columns[0][20]) = (1e30, f64::MIN_POSITIVE, 99.0);
        let (result, kept) = (problem.fit(1, 0.01), |values: &[f64]| [&values[..20], &values[21..]].concat());
        let mut without = Gcvspl { wx: kept(&problem.wx), ..Gcvspl::new(m, &kept(&x), &kept(&y)) };
        let expected = without.fit(1, 0.01);
        assert_close(&problem.fitted(&result), &without.evaluate(&expected.c[0], 0, &x), 1e-10, "switched off");
        assert_relative_eq!(problem.fitted(&result)[7], y[7], max_relative = 1e-10);
        assert_relative_eq!(result.freedom(), expected.freedom(), max_relative = 1e-10);
        assert_relative_eq!(40.0 * result.wk[1], 39.0 * expected.wk[1], max_relative = 1e-9);
    }
}

#[test]
fn a_huge_p_gives_the_polynomial() {
    let rng = &mut Rng::with_seed(5);
    let x = random_sites(rng, 50);
    let (y, wx) = (noisy(rng, &x, |at| (9.0 * at).sin(), 0.1), map(&x, f64::exp));
    for (m, p) in (1..=6).flat_map(|m| [1e15, 1e300, f64::INFINITY].map(|p| (m, p))) {
        let mut problem = Gcvspl { wx: wx.clone(), ..Gcvspl::new(m, &x, &y) };
        let result = problem.fit(1, p);
        assert_close(&problem.fitted(&result), &polynomial_fit(&x, &y, &wx, m as i32), 1e-11, "the polynomial");
        assert_relative_eq!(result.freedom(), m as f64, max_relative = 1e-12);
    }
}

#[test]
fn what_the_original_does_not_check_is_refused_by_name() {
    let good = Gcvspl::new(2, &linspace(0.0, 19.0, 20), &map(&linspace(0.0, 19.0, 20), f64::sin));
    let refuses = |spoil: fn(&mut Gcvspl), md, val, ier, message| {
        let mut problem = good.clone();
        spoil(&mut problem);
        assert_eq!(problem.call(md, val).ier, ier, "{message}");
        assert_message(message);
    };
    refuses(|it| it.m = 7, 2, 0.0, 1, "M = 7 is above the limit of 6");
    refuses(|it| it.columns.clear(), 2, 0.0, 1, "K = 0 is less than 1");
    refuses(|it| it.x[3] = f64::NAN, 2, 0.0, 2, "X(4) = NaN is not finite");
    refuses(|it| it.columns[0][5] = f64::NAN, 2, 0.0, 2, "Y(6,1) = NaN is not finite");
    refuses(|it| it.wx[0] = f64::INFINITY, 2, 0.0, 2, "WX(1) = inf is not finite");
    refuses(|it| it.wy[0] = f64::NAN, 2, 0.0, 2, "WY(1) = NaN is not finite");
    refuses(|_| (), 1, f64::NAN, 3, "VAL = NaN is not a number");
    refuses(|_| (), 3, f64::INFINITY, 3, "VAL = inf is not finite");
    refuses(|_| (), -2, 0.0, 3, "WK is not from a successful call");
    refuses(|it| it.columns[0][5] = 1e300, 2, 0.0, 4, "rescale the data");
    refuses(|it| it.wx[5] = 1e300, 1, 1.0, 4, "too many decades");
    assert_eq!(good.clone().call(2, f64::NAN).ier, 0);

    for (k, ny, nc, expected) in [(2, 9, 10, 1), (2, 10, 9, 1), (2, 10, 10, 0), (1, 0, -1, 0)] {
        let (mut c, mut wk, mut ier, [x, y, w]) =
            ([0.0; 20], [0.0; 136], -1, [&good.x, &good.columns[0], &good.wx].map(|it| it.as_ptr()));
        // SAFETY: the arrays have room for two columns of ten.
        unsafe {
            knotwork_gcv_gcvspl_(x, y, &ny, w, w, &2, &10, &k, &2, &0.0, c.as_mut_ptr(), &nc, wk.as_mut_ptr(), &mut ier)
        };
        assert_eq!(ier, expected, "K = {k}, NY = {ny}, NC = {nc}");
    }
}

#[test]
fn threads_with_small_stacks_keep_their_own_sizes() {
    let work = |m: usize| {
        let x = random_sites(&mut Rng::with_seed(6), 100 * m);
        let mut problem = Gcvspl::new(m, &x, &noisy(&mut Rng::with_seed(7), &x, |at| (9.0 * at).sin(), 0.1));
        let cubic = Cubgcv::new(&x, &problem.columns[0]).fit(-1.0).y;
        (cubic, [(2, 0.0), (-4, 10.0), (-3, 0.01), (-1, 0.0)].map(|(md, val)| problem.fit(md, val)))
    };
    let spawn = |m| std::thread::Builder::new().stack_size(256 * 1024).spawn(move || work(m)).unwrap();
    for (m, thread) in (1..).zip([1, 2, 3, 4, 5, 6].map(spawn)) {
        assert_eq!(thread.join().unwrap(), work(m));
    }
}
