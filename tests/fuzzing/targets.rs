//! Calls every export with arrays of honest length and any values, and checks that success means a
//! finite result that keeps its promise. `fuzz/` drives these, and `tests/fuzzing/main.rs` replays them.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call passes live arrays of the lengths that it states")]

use super::input::Input;
use crate::common::legacy::watch::{explained, watch, without_panics};
use crate::common::legacy::*;
use crate::common::{differences, largest};

pub type Target = fn(&mut Input);

pub const TARGETS: &[(&str, Target)] = &[
    ("smoot", |input| if input.one_in(2) { smoot::<f32>(input) } else { smoot::<f64>(input) }),
    ("evaluators", |input| if input.one_in(2) { evaluators::<f32>(input) } else { evaluators::<f64>(input) }),
    ("solvers", |input| if input.one_in(2) { solvers::<f32>(input) } else { solvers::<f64>(input) }),
    ("smooth", |input| if input.one_in(2) { reinsch::<f32>(input) } else { reinsch::<f64>(input) }),
    ("splfit", nielsen),
    ("fit", super::modern::fit),
    ("shaped", super::modern::shaped),
    ("interpolate", super::modern::interpolate),
    ("import", super::modern::import),
    ("adaptive", super::modern::adaptive),
    ("curfit", super::fitpack::fitters),
    ("concon", super::fitpack::convex),
    ("splev", super::fitpack::evaluators),
    ("gcvspl", super::gcv::gcvspl),
    ("splder", super::gcv::splder),
    ("cubgcv", super::gcv::cubgcv),
];

pub fn run(target: Target, bytes: &[u8]) {
    without_panics(|| target(&mut Input(bytes)));
}

pub fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

/// The root of a weighted sum of squares, and how far errors of `blur` in the curve could move it.
pub fn misfit(values: &[f64], y: &[f64], sigma: impl Iterator<Item = f64> + Clone, blur: f64) -> (f64, f64) {
    let norm = |misses: Vec<f64>| {
        misses
            .iter()
            .zip(sigma.clone())
            .filter(|(_, sigma)| sigma.is_finite())
            .map(|(miss, sigma)| miss / sigma)
            .fold(0.0, f64::hypot)
    };
    (norm(differences(values, y)), norm(vec![blur + 1e-280; y.len()]))
}

/// Allows for a thousand roundings, and for the coarseness of subnormal numbers.
fn blur<R: Real>(size: f64) -> f64 {
    if size_of::<R>() == 4 { 1e-4 * size + 1e-42 } else { 2e-13 * size }
}

fn smoot<R: Real>(input: &mut Input) {
    let (degree, count) = (2 + input.below(8), input.below(70));
    let [x, y, w] =
        [input.increasing(count), input.values(count), input.positive(count)].map(|values| rounded::<R>(&values));
    let mut end =
        |end: Option<&f64>, sign: f64| end.unwrap_or(&0.0) + if input.one_in(4) { sign * input.number() } else { 0.0 };
    let (xi, xe) = (end(x.first(), -1.0), end(x.last(), 1.0));
    let (k, s, n) = (input.integer(degree), R::nearest(input.number()).into(), input.length(count + degree + 1));
    let problem = SmootProblem { x, y, w, xi, xe, k, s, n };
    let SmootResult { ier, spline, .. } = explained("SMOOT", || problem.solve::<R>(), |result| result.ier > 0);
    if ier > 0 {
        return;
    }
    assert!(all_finite(&spline.t) && all_finite(&spline.c), "{problem:?}");
    let values = spline.values(&problem.x);
    let (miss, slack) = misfit(
        &values,
        &problem.y,
        problem.w.iter().map(|w| 1.0 / w.sqrt()),
        blur::<R>(largest(&spline.c).max(largest(&problem.y))),
    );
    let root = s.max(0.0).sqrt();
    let is_off = miss > 1.006 * root + slack || (ier == 0 && miss < 0.994 * root - slack);
    assert!(!(is_off && miss.is_finite()), "IER {ier}, {miss:e} for {root:e}: {problem:?}");
}

fn evaluators<R: Real>(input: &mut Input) {
    let order = if input.one_in(16) { 1 + input.below(40) } else { 1 + input.below(7) };
    let count = order + input.below(12);
    let (t, c) = (narrow::<R>(&input.increasing(count + order)), narrow::<R>(&input.values(count)));
    let mut point = || if input.one_in(3) { t[input.below(t.len())] } else { R::nearest(input.number() / 12.0) };
    let (x, other) = (point(), point());
    let (n, nk1, k, piece) =
        (input.length(t.len()), input.length(count), input.length(order), order + input.below(count + 1 - order));
    let (wanted, mut s) = (input.below(order + 1), vec![R::default(); order]);
    let (nu, l, t, c) = (input.integer(wanted), input.integer(piece), t.as_ptr(), c.as_ptr());
    let call = || unsafe {
        silence_tg03a();
        R::TG03A(&k, &nk1, c, t, &n, std::ptr::null_mut(), &n, &x, &nu, s.as_mut_ptr());
    };
    let ((), message) = watch("TG03A", call);
    assert_finite_or_explained(&widen(&s), message);
    let functions: [(&str, &dyn Fn() -> R); 3] = [
        ("DERIV", &|| unsafe { R::DERIV(t, &n, c, &nk1, &nu, &x, &l) }),
        ("SPLINT", &|| unsafe { R::SPLINT(t, &n, c, &nk1, &x, &other) }),
        ("BSPLIN", &|| unsafe { R::BSPLIN(t, &n, &k, &l, &x) }),
    ];
    for (routine, call) in functions {
        assert!(!explained(routine, || call().into(), |value: &f64| value.is_nan()).is_infinite());
    }
}

/// For a routine whose failure may leave its outputs alone.
fn assert_finite_or_explained(values: &[f64], message: Option<&str>) {
    assert!(values.iter().all(|value| value.is_finite() || (value.is_nan() && message.is_some())), "{values:?}");
}

unsafe fn silence_tg03a() {
    unsafe extern "C" {
        static tg03b_: std::sync::atomic::AtomicI32;
        static tg03bd_: std::sync::atomic::AtomicI32;
    }
    unsafe { [&tg03b_, &tg03bd_] }.iter().for_each(|lp| lp.store(0, std::sync::atomic::Ordering::Relaxed));
}

/// BANDET, BANSOL and TB06A.
fn solvers<R: Real>(input: &mut Input) {
    let (size, width) = (input.below(12), 1 + input.below(9));
    let column = |values: Vec<f64>| narrow::<R>(&[values, vec![f64::NAN; 100 - size]].concat());
    let mut g: Vec<R> = (1..width).flat_map(|_| column(input.values(size))).collect();
    g.extend(column(input.positive(size).iter().map(|value| 20.0 * value).collect()));
    let (z, mut c, mut ier) = (narrow::<R>(&input.values(size)), vec![R::default(); size], 9);
    let (ls, nk1) = (input.length(width), input.length(size));
    let ((), message) = watch("BANDET", || unsafe { R::BANDET(g.as_mut_ptr(), &ls, &nk1, &mut ier) });
    assert_eq!(ier, if message.is_some() { -1 } else { 0 });
    let ((), message) = watch("BANSOL", || unsafe { R::BANSOL(g.as_ptr(), &ls, &nk1, z.as_ptr(), c.as_mut_ptr()) });
    assert_finite_or_explained(&widen(&c), message);

    let count = input.below(40);
    let order = input.below(count + 1).min(1 + input.below(32));
    let [x, f] = [input.increasing(count), input.values(count)].map(|values| rounded::<R>(&values));
    let mut eta: Vec<f64> = x
        .windows(order + 1)
        .take(count - order)
        .map(|span| span[order / 2].midpoint(span[order.div_ceil(2)]))
        .collect();
    if let Some(knot) = eta.get_mut(input.below(256)) {
        *knot = input.number();
    }
    let spline = explained("TB06A", || tb06a::<R>(&x, &f, &eta), |spline| spline.c.first().is_none_or(|c| c.is_nan()));
    if count > 1 && !spline.c[0].is_nan() {
        let (miss, slack) =
            misfit(&spline.values(&x), &f, std::iter::repeat(1.0), blur::<R>(largest(&spline.c).max(largest(&f))));
        assert!(all_finite(&spline.c) && (miss <= slack || miss.is_nan()), "{miss:e}: {x:?} {f:?} {spline:?}");
    }
}

fn reinsch<R: Real>(input: &mut Input) {
    let count = input.below(50);
    let [x, y, dy] =
        [input.increasing(count), input.values(count), input.positive(count)].map(|values| rounded::<R>(&values));
    let (n1, s) = (input.integer(1), R::nearest(input.number()).into());
    let (pieces, message) = watch("SMOOTH", || smooth_from::<R>(n1, &x, &y, &dy, s));
    assert!(message.is_some() || pieces.iter().all(|array| all_finite(array)), "{x:?} {y:?} {dy:?}");
    if n1 != 1 || message.is_some() {
        return;
    }
    let sigma = dy.iter().map(|dy| if *dy == 0.0 { f64::INFINITY } else { dy.abs() });
    let (miss, slack) = misfit(&pieces[0], &y, sigma, blur::<R>(largest(&y).max(largest(&pieces[0]))));
    let (root, is_free_to_bend) = (f64::max(s, 0.0).sqrt(), largest(&pieces[2]) > 0.0 && !dy.contains(&0.0));
    let is_off = miss > (1.0 + 1e-6) * root + slack || (is_free_to_bend && miss < (1.0 - 1e-6) * root - slack);
    assert!(!(is_off && miss.is_finite()), "{miss:e} for {root:e}: {x:?} {y:?} {dy:?}");
}

fn nielsen(input: &mut Input) {
    let (count, knot_count) = (input.below(90), input.below(9));
    let (mut t, y, x) = (input.increasing(count), input.values(count), input.increasing(knot_count));
    t.rotate_left(if input.one_in(4) { count / 2 } else { 0 });
    let w = if input.one_in(2) { input.positive(count) } else { Vec::new() };
    let bc = [(); 2].map(|()| [(); 4].map(|()| if input.one_in(4) { input.number() } else { 0.0 }));
    let Ok(mut fit) = explained("SPLFIT", || splfit(&t, &y, &w, &x, bc), Result::is_err) else { return };
    assert!(all_finite(&[&fit.c[..], &fit.pp, &fit.sdc, &[fit.sdy]].concat()));
    for array in [&mut fit.x, &mut fit.c, &mut fit.pp, &mut fit.sdc] {
        if let Some(value) = array.get_mut(input.below(128)) {
            *value = input.number();
        }
    }
    for task in 0..3 {
        let len = input.below(5);
        let call = || fit.splval(&input.values(len), input.integer(task), input.below(20));
        assert!(all_finite(&explained("SPLVAL", call, Result::is_err).unwrap_or_default()));
    }
}
