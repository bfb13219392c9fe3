//! TG03A and TB06A. The drivers cover the COMMON blocks and diagnostics.

use crate::common::legacy::*;
use crate::common::*;
use fastrand::Rng;

#[test]
fn tg03a_takes_the_last_interval_that_is_not_empty_and_is_zero_outside() {
    let spline = BSpline { t: vec![0.0, 0.0, 1.0, 2.0, 2.0, 2.0], c: vec![1.0, 2.0, 5.0, 9.0] };
    assert_eq!(spline.tg03a::<f64>(2.0, 2), [5.0, 3.0]);
    assert_eq!(spline.tg03a::<f32>(1.0, 7), [2.0, 3.0]);
    assert_eq!(spline.tg03a::<f32>(0.0, -4), [1.0]);
    for outside in [-1e-9, 2.0000001, f64::INFINITY] {
        assert_eq!(spline.tg03a::<f64>(outside, 2), [0.0, 0.0]);
    }
    assert!(spline.tg03a::<f64>(f64::NAN, 2).iter().all(|value| value.is_nan()));
    assert_message("XVALUE = NaN");
}

#[test]
fn tg03a_has_no_limit_on_the_order() {
    // Evenly spaced Bernstein coefficients give the line x.
    let spline = BSpline { t: [[0.0; 200], [1.0; 200]].concat(), c: linspace(0.0, 1.0, 200) };
    assert_close(&spline.tg03a::<f64>(0.3, 2), &[0.3, 1.0], 1e-13, "order 200");
}

#[test]
fn tb06a_interpolates_on_the_documented_knots() {
    let mut rng = Rng::with_seed(7);
    for (count, order) in [(1, 1), (9, 1), (2, 2), (30, 2), (30, 3), (6, 6), (500, 4), (60, 12), (40, 28)] {
        let x: Vec<f64> = (0..count).map(|i| -(3.0 * (i as f64 + 0.5 * rng.f64()) / count as f64).cos()).collect();
        let (x, f) = (rounded::<f32>(&x), map(&x, |x| (3.0 * x).sin()));
        let eta = rounded::<f32>(
            &x.windows(order + 1).map(|span| span.iter().sum::<f64>() / (order + 1) as f64).collect::<Vec<_>>(),
        );
        let spline = tb06a::<f64>(&x, &f, &eta);
        assert_eq!(spline.t, [vec![x[0]; order], eta.clone(), vec![x[count - 1]; order]].concat());
        let values = if count == 1 { spline.c.clone() } else { map(&x, |x| spline.tg03a::<f64>(x, 1)[0]) };
        assert_close(&values, &f, 1e-13, &format!("order {order}"));
        if count > 1 && order < 20 {
            assert_close(&tb06a::<f32>(&x, &f, &eta).values(&x), &f, 1e-6, &format!("order {order} in REAL"));
        }
    }
}

#[test]
fn tb06a_gives_nan_for_bad_input() {
    let (x, nan) = ([0.0, 1.0, 2.0, 3.0], f64::NAN);
    for (x, f, eta, message) in [
        ([0.0, 1.0, 1.0, 3.0], x, &[1.5][..], "X(3) = 1.0"),
        (x, [0.0, nan, 0.0, 0.0], &[1.5], "F(2) = NaN"),
        (x, x, &[0.5, 1.0], "ETA(2) = 1.0 is not strictly between"),
        (x, x, &[1.8, 1.2], "ETA(2) = 1.2 is less than"),
        (x, x, &x, "K = 0"),
    ] {
        assert!(tb06a::<f64>(&x, &f, eta).c.iter().all(|a| a.is_nan()));
        assert_message(message);
    }
}
