//! FITPACK's fitters, against recorded results of the reference and on the inputs that defeat it.

use crate::common::fitpack::Dialect::{Double, Real, WithE};
use crate::common::fitpack::{Call, DIALECTS};
use crate::common::legacy::{assert_message, rounded};
use crate::common::*;
use approx::assert_relative_eq;
use fastrand::Rng;
use knotwork::{Fit, Method};
use serde_json::Value;
use std::collections::BTreeSet;

const FITTERS: [&str; 5] = ["curfit", "percur", "parcur", "clocur", "concur"];

/// The recorded reals are exact in single precision.
fn set_all(call: &mut Call, arguments: &Value) {
    for (name, value) in arguments.as_object().unwrap() {
        let is_real = value.is_f64() || value.is_array();
        let values = values_of(value);
        call.set(name, &if is_real { rounded::<f32>(&values) } else { values });
    }
}

fn values_of(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(_) => numbers(value),
        Value::Object(zeros) => vec![0.0; count(&zeros["zeros"])],
        _ => vec![value.as_f64().unwrap()],
    }
}

/// Leaves only the state that callers are told to keep.
fn keep_only_the_state(call: &mut Call) {
    let n = call.get("n") as usize;
    for (name, kept, rest) in [("wrk", n - 2..n, f64::NAN), ("iwrk", 0..n, -7.0)] {
        let values = call.all(name).into_iter().enumerate();
        call.set(
            name,
            &values.map(|(index, value)| if kept.contains(&index) { value } else { rest }).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn the_recorded_fits_are_the_references() {
    let mut seen = BTreeSet::new();
    for (case, dialect) in json("fitpack-fits.json").iter().flat_map(|case| DIALECTS.map(|dialect| (case, dialect))) {
        let mut call = Call::new(case["routine"].as_str().unwrap());
        set_all(&mut call, &case["arguments"]);
        // In REAL, chord lengths are rounded, which makes it another problem.
        if (case["needs_e"] == true && dialect != WithE) || (case["arguments"]["ipar"] == 0 && dialect == Real) {
            continue;
        }
        let range = largest(&call.all(if case["arguments"]["y"].is_null() { "x" } else { "y" }));
        for expected in case["calls"].as_array().unwrap() {
            set_all(&mut call, &expected["set"]);
            let (what, knots, wanted) =
                (format!("seed {}, {dialect:?}", case["seed"]), values_of(&expected["t"]), values_of(&expected["c"]));
            let (ier, fp) = (call.run(dialect), expected["fp"].as_f64().unwrap());
            assert_eq!(i64::from(ier), expected["ier"], "{what}");
            seen.insert((call.routine.clone(), ier));
            if knots.is_empty() {
                break;
            }
            let (n, tolerance) = (call.get("n") as usize, if dialect == Real { 1e-5 } else { 1e-9 });
            assert_close(&call.all("t")[..n], &knots, if dialect == Real { 1e-6 } else { 1e-14 }, &what);
            let dimensions = case["arguments"]["idim"].as_u64().unwrap_or(1) as usize;
            for (ours, wanted) in call.all("c").chunks(n).zip(wanted.chunks(wanted.len() / dimensions)) {
                assert!(
                    distance(&ours[..wanted.len()], wanted) <= tolerance * range.max(largest(wanted)),
                    "{what}: {ours:?} {wanted:?}"
                );
            }
            assert!((call.get("fp").sqrt() - fp.sqrt()).abs() <= tolerance * range * largest(&call.all("w")), "{what}");
            keep_only_the_state(&mut call);
        }
    }
    for routine in FITTERS {
        assert!([-1, 0, 1, 10].iter().all(|&ier| seen.contains(&(routine.into(), ier))), "{seen:?}");
    }
}

fn wave(count: usize) -> (Vec<f64>, Vec<f64>) {
    let x = linspace(0.0, 1.0, count);
    let mut y = noisy(&mut Rng::with_seed(3), &x, |x| (7.0 * x).sin(), 0.1);
    y[count - 1] = y[0];
    (x, y)
}

fn residual(call: &Call, x: &[f64], y: &[f64]) -> f64 {
    differences(&call.values(0, x), y).iter().zip(call.all("w")).map(|(miss, w)| (w * miss).powi(2)).sum()
}

#[test]
fn every_restriction_gives_ten_a_message_and_no_result() {
    let ((x, y), all) = (wave(20), "curfit percur parcur clocur concur");
    let (curves, convex, given) = ("parcur clocur concur", "cocosp concon", &[0.3, 0.6]);
    let spoil = |values: &[f64], value: f64| [&values[..5], &[value], &values[6..]].concat();
    let restrictions: &[(&str, &str, &[f64], &str)] = &[
        (all, "iopt", &[2.0], "IOPT = 2"),
        (all, "iopt", &[-2.0], "IOPT = -2"),
        (all, "k", &[0.0], "K = 0"),
        (all, "k", &[6.0], "K = 6"),
        (all, "m", &[1.0], "M = 1"),
        (all, "nest", &[7.0], "NEST = 7"),
        (all, "nest", &[23.0], "NEST = 23"),
        (all, "lwrk", &[527.0], "LWRK = 527"),
        // The original's sum for LWRK would overflow.
        ("curfit percur concon", "nest", &[2e9], "LWRK"),
        (all, "s", &[-1.0], "S = -1"),
        (all, "s", &[f64::NAN], "S = NaN"),
        (all, "w", &spoil(&[1.0; 20], 0.0), "W(6) = 0"),
        ("curfit percur cocosp concon", "x", &spoil(&x, x[4]), "X(6)"),
        ("curfit percur cocosp concon", "y", &spoil(&y, f64::NAN), "Y(6) = NaN"),
        (curves, "u", &spoil(&x, 0.0), "U(6) = 0"),
        (curves, "x", &spoil(&y, f64::INFINITY), "X(6) = inf"),
        (curves, "idim", &[0.0], "IDIM = 0"),
        (curves, "idim", &[11.0], "IDIM = 11"),
        (curves, "mx", &[19.0], "MX = 19"),
        (curves, "nc", &[27.0], "NC = 27"),
        ("curfit", "xb", &[0.1], "XB = 0.1"),
        ("curfit", "xe", &[0.5], "XE = 0.5"),
        ("parcur", "ub", &[0.1], "UB = 0.1"),
        ("parcur", "ue", &[0.5], "UE = 0.5"),
        ("parcur clocur", "ipar", &[2.0], "IPAR = 2"),
        ("clocur", "x", &x, "does not end at its first point"),
        ("concur", "k", &[2.0], "is even"),
        ("concur", "ib", &[3.0], "IB = 3"),
        ("concur", "ie", &[-1.0], "IE = -1"),
        ("concur", "nb", &[0.0], "NB = 0"),
        ("concur", "ne", &[0.0], "NE = 0"),
        ("concur", "np", &[7.0], "NP = 7"),
        ("concur", "db", &[f64::NAN], "DB(1) = NaN"),
        (convex, "m", &[3.0], "M = 3"),
        (convex, "maxtr", &[0.0], "MAXTR = 0"),
        (convex, "maxbin", &[0.0], "MAXBIN = 0"),
        (convex, "lwrk", &[900.0], "LWRK = 900"),
        (convex, "kwrk", &[61.0], "KWRK = 61"),
        ("cocosp", "n", &[7.0], "N = 7"),
        ("concon", "iopt", &[-1.0], "IOPT = -1"),
        ("concon", "nest", &[7.0], "NEST = 7"),
        ("concon", "s", &[-1.0], "S = -1"),
    ];
    let refused = |call: Call, message: &str| {
        let call = call.giving(Real, 10);
        assert_message(message);
        assert!(largest(&call.all("c")) == 0.0 && call.get("fp") == 0.0, "{call:?}");
    };
    let usual = |routine: &str| {
        let call = Call::fitter(routine, &x, &y, 3)
            .with("ib", 1)
            .with("ie", 1)
            .with_all("v", &[0.0; 20])
            .with_all("e", &[0.0; 4]);
        call.with_knots(given).with("iopt", 0)
    };
    for (routines, name, values, message) in restrictions {
        routines.split(' ').for_each(|routine| refused(usual(routine).with_all(name, values), message));
    }
    for routine in all.split(' ').chain(["cocosp"]) {
        usual(routine).with_knots(given).giving(Real, 0);
        refused(usual(routine).with_knots(&[0.6, 0.3]), "is less than the knot before it");
        refused(usual(routine).with_knots(&[0.5, 0.5]), "equals the knot before it");
        refused(usual(routine).with_knots(&[0.5, 0.501, 0.502, 0.503, 0.504]), "Schoenberg-Whitney");
        refused(usual(routine).with_knots(&linspace(0.01, 0.99, 19)), "N = 27");
    }
    refused(usual("percur").with_knots(&[]), "no interior knot");
    refused(usual("parcur").with("ipar", 0).with_all("x", &spoil(&y, y[4])), "point = 6");
}

#[test]
fn an_interval_without_a_residual_can_be_split() {
    let (x, y) = (linspace(0.0, 6.0, 7), [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    for dialect in DIALECTS {
        let call = Call::fitter("curfit", &x, &y, 1).with("s", 0.01).giving(dialect, 0);
        assert_relative_eq!(residual(&call, &x, &y), 0.01, max_relative = 1e-3);
    }
}

/// The original can give up on such problems after 20 iterations.
#[test]
fn a_small_s_is_reached() {
    let mut rng = Rng::with_seed(5);
    for trial in 0..300 {
        let x = random_sites(&mut rng, 20 + trial % 60);
        let (y, s) = (noisy(&mut rng, &x, |x| (9.0 * x).sin(), 0.1), 10f64.powf(-2.0 - 8.0 * rng.f64()));
        let call = Call::fitter("curfit", &x, &y, [1, 3, 5][trial % 3]).with("s", s).giving(Double, 0);
        assert_relative_eq!(call.get("fp"), s, max_relative = 1e-3);
        assert_relative_eq!(residual(&call, &x, &y), call.get("fp"), max_relative = 1e-4);
    }
}

#[test]
fn iopt_one_can_follow_an_interpolant_or_given_knots() {
    let (x, y) = wave(30);
    for routine in FITTERS {
        let fresh = Call::fitter(routine, &x, &y, 3).with_all("wrk", &[f64::NAN; 5000]);
        for first in [fresh.clone().giving(Double, -1), fresh.clone().with_knots(&[0.41]).giving(Double, 0)] {
            let second = first.with("iopt", 1).with("s", 0.2).giving(Double, 0);
            assert_relative_eq!(second.get("fp"), 0.2, max_relative = 1e-3);
            let polynomial = fresh.clone().with("s", 1e3).giving(Double, -2);
            assert_relative_eq!(
                second.with("s", 1e3).giving(Double, -2).get("fp"),
                polynomial.get("fp"),
                max_relative = 1e-12
            );
        }
    }
}

#[test]
fn ties_and_masked_points_never_spoil_the_spline() {
    // Three readings at each of 12 sites, which scatter by 0.02 each.
    let x: Vec<f64> = (0..36).map(|point| f64::from(point / 3)).collect();
    let y: Vec<f64> = x.iter().zip([-0.1, 0.0, 0.1].iter().cycle()).map(|(x, miss)| (x * x).sin() + miss).collect();
    for degree in 1..=5 {
        let call = Call::fitter("curfit", &x, &y, degree);
        assert_relative_eq!(
            residual(&call.clone().with("s", 0.25).giving(WithE, 0), &x, &y),
            0.25,
            max_relative = 1e-3
        );
        for s in [0.0, 0.1] {
            let floor = call.clone().with("s", s).giving(WithE, 2);
            assert_close(&[floor.get("fp"), residual(&floor, &x, &y)], &[0.24; 2], 1e-9, "the scatter");
        }
    }
    let (x, mut y) = wave(60);
    let w: Vec<f64> = (0..60).map(|point| f64::from(!(20..40).contains(&point))).collect();
    y[20..40].fill(1e30);
    let masked = Call::fitter("curfit", &x, &y, 3).with_all("w", &w);
    assert_relative_eq!(residual(&masked.clone().with("s", 0.01).giving(WithE, 0), &x, &y), 0.01, max_relative = 1e-3);
    assert!(residual(&masked.giving(WithE, -1), &x, &y) < 1e-24);
}

#[test]
fn the_units_do_not_matter() {
    let (x, y) = wave(200);
    let usual = Call::fitter("curfit", &x, &y, 3).with("s", 2.0).giving(Double, 0);
    for (of_x, of_y, of_w) in [(1e-200, 1e150, 1e-100), (1e200, 1e-250, 1e200)] {
        let scaled_x = map(&x, |x| x * of_x);
        let call = Call::fitter("curfit", &scaled_x, &map(&y, |y| y * of_y), 3).with_all("w", &[of_w; 200]);
        let call = call.with("s", 2.0 * f64::powi(of_y * of_w, 2)).giving(Double, 0);
        assert_close(&map(&call.values(0, &scaled_x), |value| value / of_y), &usual.values(0, &x), 1e-12, "the curve");
    }
}

#[test]
fn cocosp_reaches_the_optimum() {
    for (case, dialect) in json("fitpack-optima.json").iter().flat_map(|case| DIALECTS.map(|dialect| (case, dialect))) {
        let [y, w, t, e, sx] = ["y", "w", "t", "e", "sx"].map(|name| numbers(&case[name]));
        let x: Vec<f64> = (0..y.len()).map(|point| point as f64 / 128.0).collect();
        let call = Call::fitter("cocosp", &x, &y, 3).with_all("w", &w).with_all("e", &e).with_knots(&t[1..t.len() - 1]);
        let call = call.giving(dialect, 0);
        assert_close(&call.all("sx")[..], &sx, if dialect == Real { 1e-6 } else { 1e-9 }, "the optimum");
        if dialect != Real {
            let bends = call.then("splder", 0, &t).with("nu", 2).giving(dialect, 0).all("y");
            let is_zero = |bend: &f64| f64::from(bend.abs() <= 1e-9 * largest(&bends).max(1.0));
            assert_eq!(bends[..t.len()].iter().map(is_zero).collect::<Vec<_>>(), call.all("bind")[..t.len()]);
        }
    }
}

/// The reference can drop a knot that a change of sign needs.
#[test]
fn concon_keeps_every_sign_and_is_the_optimum_on_its_knots() {
    let mut rng = Rng::with_seed(8);
    for trial in 0..200 {
        let x = linspace(0.0, 1.0, 30 + trial % 40);
        let y = noisy(&mut rng, &x, |x| (9.0 * x).sin() * (2.0 * x - 1.0).max(0.0), 0.05);
        let v = map(&x, |x| (20.0 * x + trial as f64).sin().signum());
        let mut call = Call::fitter("concon", &x, &y, 3).with_all("v", &v).with("s", 0.002 * x.len() as f64);
        assert!(call.run(Double) <= 0);
        let bends = call.then("splder", 0, &x).with("nu", 2).giving(Double, 0).all("y");
        assert!(bends.iter().zip(&v).all(|(bend, v)| bend * v <= 1e-9 * largest(&bends).max(1.0)), "trial {trial}");
        let knots = &call.all("t")[3..call.get("n") as usize - 3];
        let signs = map(knots, |knot| v[x.partition_point(|&x| x < knot)]);
        let given = Call::fitter("cocosp", &x, &y, 3).with_knots(&knots[1..knots.len() - 1]).with_all("e", &signs);
        assert_relative_eq!(given.giving(Double, 0).get("fp"), residual(&call, &x, &y), max_relative = 1e-10);
    }
}

#[test]
fn concon_says_how_many_knots_the_signs_need() {
    let (x, y) = wave(12);
    let call = Call::fitter("concon", &x, &y, 3).with_all("v", &[1.0, -1.0].repeat(6));
    assert_eq!(call.clone().with("nest", 12).giving(Double, 4).get("n"), 18.0);
    assert_eq!(call.giving(Double, 5).get("n"), 18.0);
}

/// On hundreds of knots, some rows of its factorisation all but underflow.
#[test]
fn a_long_periodic_spline_keeps_its_residual() {
    let (x, y) = wave(900);
    for (degree, s) in [(3, 0.5), (4, 0.1), (4, 0.01), (5, 0.01), (5, 1e-3), (5, 1e-4), (5, 0.0)] {
        let call = Call::fitter("percur", &x, &y, degree).with("s", s).giving(Double, if s > 0.0 { 0 } else { -1 });
        assert_relative_eq!(
            residual(&call, &x[..899], &y[..899]),
            call.get("fp"),
            max_relative = 1e-9,
            epsilon = 1e-20
        );
    }
    let (x, y, knots) = (&x[..899], &y[..899], linspace(0.002, 0.998, 450));
    let modern = Fit::new().method(Method::LeastSquares).knots(&knots).period(1.0).fit(x, y, None).unwrap();
    let misses = differences(&modern.evaluate(0, x).unwrap(), y);
    assert_relative_eq!(modern.report().unwrap().residual, dense::dot(&misses, &misses), max_relative = 1e-9);
}

#[test]
fn threads_with_small_stacks_get_the_same_curves() {
    let (x, y) = wave(900);
    let work = || FITTERS.map(|name| Call::fitter(name, &x, &y, 5).with("s", 9.0).giving(Double, 0).values(0, &x));
    let alone = work();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, || assert!(work() == alone)).unwrap();
        }
    });
}

#[test]
fn the_documented_nest_suffices_whatever_n_is_on_entry() {
    let (x, y) = wave(30);
    for (name, nest) in FITTERS.into_iter().zip([34, 36, 34, 36, 34]) {
        Call::fitter(name, &x, &y, 3).with("nest", nest).with("n", 999).giving(Double, -1);
    }
}
