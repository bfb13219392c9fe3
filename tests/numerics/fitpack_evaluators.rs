//! FITPACK's evaluators, against 60-digit arithmetic and identities.

use crate::common::fitpack::Dialect::{Double, Real, WithE};
use crate::common::fitpack::{Call, DIALECTS, Dialect};
use crate::common::legacy::assert_message;
use crate::common::*;
use fastrand::Rng;
use serde_json::Value;

fn each_case(test: impl Fn(&Value, [&[f64]; 3], Dialect, f64)) {
    for (case, dialect) in
        json("fitpack-evaluators.json").iter().flat_map(|case| DIALECTS.map(|dialect| (case, dialect)))
    {
        let [t, c, x] = ["t", "c", "x"].map(|name| numbers(&case[name]));
        test(case, [&t, &c, &x], dialect, if dialect == Real { 1e-7 } else { 4e-15 });
    }
}

fn rows(value: &Value) -> Vec<Vec<f64>> {
    value.as_array().unwrap().iter().map(numbers).collect()
}

#[test]
fn values_and_derivatives_are_exact() {
    each_case(|case, [t, c, x], dialect, tolerance| {
        let derivatives = rows(&case["derivatives"]);
        for (nu, wanted) in derivatives.iter().enumerate() {
            let results = |routine: &str, x: &[f64]| {
                Call::evaluator(routine, t, c, x).with("nu", nu as f64).giving(dialect, 0).all("y")
            };
            let what = format!("degree {}, derivative {nu}, {dialect:?}", derivatives.len() - 1);
            let close = |ours: Vec<f64>| assert_close(&ours[..x.len()], wanted, tolerance * (1 + nu) as f64, &what);
            for routine in if nu == 0 { &["splev", "curev", "splder"][..] } else { &["splder"] } {
                // One at a time, all at once, and in runs that fill vectors.
                close(x.iter().map(|&x| results(routine, &[x])[0]).collect());
                close(results(routine, x));
                close(
                    results(routine, &x.iter().flat_map(|&x| [x; 11]).collect::<Vec<_>>())
                        .into_iter()
                        .skip(5)
                        .step_by(11)
                        .collect(),
                );
            }
            for routine in ["spalde", "cualde"] {
                // They refuse the upper end after an empty interval.
                let last = x.len() - usize::from(t[c.len() - 1] == t[c.len()]);
                close(x[..last].iter().map(|&x| results(routine, &[x])[nu]).chain(wanted[last..].to_vec()).collect());
            }
        }
    });
}

#[test]
fn integrals_are_exact_however_short() {
    each_case(|case, [t, c, _], dialect, tolerance| {
        for row in rows(&case["integrals"]) {
            let call = Call::evaluator("splint", t, c, &row[..2]).with_all("y", &vec![9.0; c.len()]).giving(dialect, 0);
            let size = largest(c) * (row[1] - row[0]).abs().min(t[t.len() - 1] - t[0]);
            assert!((call.value - row[2]).abs() <= tolerance * size, "{call:?}: {} for {}", call.value, row[2]);
            assert!((dense::dot(&call.all("y"), c) - row[2]).abs() <= 4.0 * tolerance * size.max(1.0), "{call:?}");
        }
    });
    assert_eq!(Call::evaluator("splint", &[0.0, 0.0, 1.0, 1.0], &[0.0, 1.0], &[2.0, 5.0]).giving(Double, 0).value, 0.0);
}

#[test]
fn zeros_and_fourier_integrals_are_exact() {
    let cubics = std::cell::Cell::new(0);
    each_case(|case, [t, c, x], dialect, tolerance| {
        if case["zeros"].is_null() {
            return;
        }
        cubics.set(cubics.get() + 1);
        let (call, wanted) = (Call::evaluator("sproot", t, c, x).giving(dialect, 0), numbers(&case["zeros"]));
        assert_close(&call.all("y")[..call.get("count") as usize], &wanted, tolerance, "zeros");
        if wanted.len() > 1 {
            let cramped = call.with("room", 1).with_all("y", &[0.0]).giving(dialect, 1);
            assert_close(&[cramped.get("count"), cramped.get("y")], &[1.0, wanted[0]], tolerance, "the first zero");
        }
        for row in rows(&case["fourier"]) {
            let call = Call::evaluator("fourco", t, c, &row[..1]).giving(dialect, 0);
            let size = largest(c) * (t[t.len() - 1] - t[0]) / row[0].abs().max(1.0);
            assert!(distance(&[call.get("y"), call.get("z")], &row[1..]) <= tolerance * size, "{row:?}: {call:?}");
        }
    });
    assert_eq!(cubics.get(), 12);
}

#[test]
fn an_inserted_knot_leaves_the_spline() {
    each_case(|case, [t, c, x], dialect, tolerance| {
        for &knot in &x[..x.len() - 1] {
            let call = Call::evaluator("insert", t, c, &[knot]).giving(dialect, 0);
            let (knots, coefficients) = (&call.all("y")[..=t.len()], &call.all("z")[..=c.len()]);
            assert!(call.get("count") == knots.len() as f64 && knots.is_sorted() && knots.contains(&knot));
            let values = Call::evaluator("splev", knots, coefficients, x).giving(Double, 0).all("y");
            assert!(distance(&values[..x.len()], &rows(&case["derivatives"])[0]) <= tolerance * largest(c), "{call:?}");
        }
    });
}

#[test]
fn a_periodic_spline_stays_periodic() {
    let x = linspace(0.0, 1.0, 12);
    for degree in 1..=5 {
        let fit = Call::fitter("percur", &x, &map(&x, |x| (9.0 * x).exp().sin()), degree).giving(Double, -1);
        for knot in linspace(0.0, 1.0, 30) {
            let call = fit.then("insert", 0, &[knot]).with("iopt", 1).giving(Double, 0);
            let (t, c, cycle) = (&call.all("y")[..13 + 2 * degree], &call.all("z")[..12 + degree], 12);
            assert_eq!(c[..degree], c[cycle..]);
            assert_close(&map(&t[..=2 * degree], |knot| knot + 1.0), &t[cycle..], 1e-15, "the outer knots");
            assert_close(
                &Call::evaluator("splev", t, c, &x).giving(Double, 0).all("y")[..12],
                &fit.values(0, &x),
                1e-14,
                "the spline",
            );
        }
    }
    Call::evaluator("insert", &linspace(0.0, 9.0, 10), &[1.0; 6], &[4.5]).with("iopt", 1).giving(Double, 10);
}

#[test]
fn a_root_on_a_knot_is_found_once() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1000 {
        let x: Vec<f64> = (0..9).map(|point| f64::from(point) + 0.8 * rng.f64()).collect();
        let root = x[rng.usize(2..7)];
        let fit = Call::fitter("curfit", &x, &map(&x, |x| (0.2 * (x - root)).sinh()), 3).giving(Double, -1);
        let call = fit.then("sproot", 0, &x).giving(Double, 0);
        assert_close(&call.all("y")[..call.get("count") as usize], &[root], 1e-14, "the root");
    }
}

/// s(x) = x^3 on [0, 1], whose last knot interval is empty.
fn cube(routine: &str, x: &[f64]) -> Call {
    Call::evaluator(routine, &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 7.0], x)
}

#[test]
fn the_dialects_differ_as_the_originals_do() {
    // With few points and with many.
    for copies in [1, 9] {
        let x = [-1.0, 0.5, 1.0, 2.0].map(|x| vec![x; copies]).concat();
        let results = |call: Call, dialect, ier| {
            let y = call.with_all("y", &vec![9.0; x.len()]).giving(dialect, ier).all("y");
            y.into_iter().step_by(copies).collect::<Vec<_>>()
        };
        let (values, slopes) = (cube("splev", &x), cube("splder", &x).with("nu", 1));
        assert_eq!(results(values.clone(), Real, 0), [0.0, 0.125, 1.0, 1.0]);
        assert_eq!(results(slopes.clone(), Double, 0), [0.0, 0.75, 3.0, 3.0]);
        assert_eq!(results(values.clone(), WithE, 0), [-1.0, 0.125, 1.0, 8.0]);
        assert_eq!(results(values.clone().with("e", 1), WithE, 0), [0.0, 0.125, 1.0, 0.0]);
        assert_eq!(results(values.clone().with("e", 3), WithE, 0), [0.0, 0.125, 1.0, 1.0]);
        assert_eq!(results(slopes.with("e", 3), WithE, 0), [3.0, 0.75, 3.0, 12.0]);
        let unsorted = values.with_all("x", &[1.0, 0.5, 2.0, 0.0].map(|x| vec![x; copies]).concat());
        assert_eq!(results(unsorted.clone(), Double, 10), [9.0; 4]);
        assert_eq!(results(unsorted.clone(), WithE, 0), [1.0, 0.125, 8.0, 0.0]);
        assert_eq!(results(unsorted.with("e", 2), WithE, 1), [1.0, 0.125, 9.0, 9.0]);
    }
    cube("insert", &[1.0]).giving(Double, 10);
    cube("insert", &[1.0]).giving(WithE, 0);
}

#[test]
fn a_nan_spoils_only_its_own_result() {
    let mut x = linspace(0.0, 1.0, 600);
    x[300] = f64::NAN;
    for dialect in DIALECTS {
        let mut y = cube("splev", &x).giving(dialect, 10).all("y");
        assert_message("SPLEV: X(301) = NaN");
        assert!(y.remove(300).is_nan());
        assert_close(&y, &map(&[&x[..300], &x[301..]].concat(), |x| x * x * x), 1e-6, "the others");
    }
    cube("splev", &[0.5]).with_all("c", &[0.0, f64::NAN, 0.0, 0.0, 0.0]).giving(Double, 10);
    assert_message("C(2) = NaN");
}

#[test]
fn a_curves_coordinates_are_interleaved() {
    let curve = |routine, x: &[f64]| {
        let call = Call::evaluator(routine, &[0.0, 0.0, 1.0, 1.0], &[0.0, 1.0], x).with("idim", 2);
        call.with_all("c", &[0.0, 1.0, f64::NAN, f64::NAN, 5.0, 3.0])
            .with("room", 600)
            .with_all("y", &[0.0; 600])
            .giving(Double, 0)
            .all("y")
    };
    let u = linspace(0.0, 1.0, 300);
    assert_close(&curve("curev", &u), &u.iter().flat_map(|&u| [u, 5.0 - 2.0 * u]).collect::<Vec<_>>(), 1e-15, "CUREV");
    assert_eq!(curve("cualde", &[0.25])[..4], [0.25, 4.5, 1.0, -2.0]);
}

#[test]
fn fpbspl_gives_the_b_splines_and_fpchec_their_condition() {
    each_case(|case, [t, c, x], dialect, tolerance| {
        for (&x, wanted) in x[..x.len() - 1].iter().zip(&rows(&case["derivatives"])[0]) {
            let (interval, order) = (t.partition_point(|&knot| knot <= x), t.len() - c.len());
            let values = Call::evaluator("fpbspl", t, c, &[x]).with("l", interval as f64).giving(dialect, 0).all("y");
            assert!(
                (dense::dot(&values[..order], &c[interval - order..interval]) - wanted).abs() <= tolerance * largest(c)
            );
        }
    });
    let hats = |x: &[f64]| Call::evaluator("fpchec", &[0.0, 0.0, 1.0, 2.0, 3.0, 3.0], &[0.0; 4], x).run(Real);
    let points: [&[f64]; 5] =
        [&[0.0, 0.5, 1.5, 3.0], &[0.0, 0.5, 1.0, 3.0], &[1.0, 1.2, 1.5, 3.0], &[0.0, 0.5, 1.5, 3.5], &[0.0, 1.5, 3.0]];
    assert_eq!(points.map(hats), [0, 10, 10, 10, 10]);
}

#[test]
fn a_stretch_of_zeros_gives_its_ends_and_a_nan_spoils_only_its_own_pieces() {
    let t = linspace(-3.0, 8.0, 12);
    let flat = Call::evaluator("sproot", &t, &[1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0], &[0.0]).giving(Double, 0);
    assert_close(&flat.all("y")[..flat.get("count") as usize], &[2.0, 3.0], 1e-9, "a stretch");
    let spoiled = [&[f64::NAN][..], &[1.0; 7]].concat();
    let y = Call::evaluator("splev", &t, &spoiled, &[0.5, 4.5]).giving(Double, 10).all("y");
    assert!(y[0].is_nan() && (y[1] - 1.0).abs() < 1e-15);
}
