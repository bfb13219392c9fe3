//! Fails each allocation of each routine in turn: every one must end in an error code, with nothing leaked.

mod common;

use common::fitpack::{Call, Dialect};
use common::legacy::watch::{watch, without_panics};
use common::legacy::*;
use common::*;
use knotwork::{Correlation, End, EndCondition, ErrorKind, Fit, Method, Monotone, Outside, Smoothing, Spline};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// How many more allocations succeed on this thread, and how many of its blocks are alive.
    static BUDGET: Cell<usize> = const { Cell::new(usize::MAX) };
    static ALIVE: Cell<isize> = const { Cell::new(0) };
}

struct Rationed;

// SAFETY: every request goes to the system's allocator, or fails as an allocator may.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(left) = BUDGET.get().checked_sub(1) else { return std::ptr::null_mut() };
        BUDGET.set(left);
        ALIVE.set(ALIVE.get() + 1);
        // SAFETY: the caller's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        ALIVE.set(ALIVE.get() - 1);
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

/// `call` says whether it succeeded, and must itself check that failure is reported as lack of memory.
/// Returns the number of allocations that it needs.
fn starve(mut call: impl FnMut() -> bool) -> usize {
    let attempt = |&budget: &usize| {
        let alive = ALIVE.get();
        BUDGET.set(budget);
        let succeeded = call();
        BUDGET.set(usize::MAX);
        assert_eq!(ALIVE.get(), alive, "a leak after {budget} allocations");
        succeeded
    };
    without_panics(|| (0..100_000).find(attempt).expect("it never succeeds"))
}

/// For one call of a legacy routine, each failure of which must say afresh that memory is out.
fn starve_routine(routine: &str, mut call: impl FnMut() -> bool) -> usize {
    starve(|| {
        let (succeeded, message) = watch(routine, &mut call);
        // A failed assertion needs memory to say so.
        BUDGET.set(usize::MAX);
        let is_out_of_memory = message.is_some_and(|message| message.ends_with(": out of memory"));
        assert!(if succeeded { message.is_none() } else { is_out_of_memory }, "{routine} left {message:?}");
        succeeded
    })
}

fn succeeded<T>(result: knotwork::Result<T>) -> bool {
    let Err(error) = result else { return true };
    if error.kind() != ErrorKind::OutOfMemory {
        // The panic itself needs memory.
        BUDGET.set(usize::MAX);
        panic!("{error}");
    }
    false
}

fn data() -> (Vec<f64>, Vec<f64>) {
    let x = linspace(0.0, 6.0, 40);
    let y = noisy(&mut fastrand::Rng::with_seed(1), &x, f64::sin, 0.1);
    (x, y)
}

#[test]
fn the_modern_interface() {
    let ((mut x, y), fit, level) = (data(), Fit::new(), [EndCondition { end: End::Left, derivative: 1, value: 0.0 }]);
    x.swap(3, 4);
    let columns = y.repeat(2);
    for fit in [
        fit,
        fit.period(6.5).smoothing(Smoothing::DegreesOfFreedom(5.0)),
        fit.monotone(Monotone::Decreasing),
        fit.degree(5).correlation(Correlation::Given(0.3)).end_conditions(&level),
        fit.method(Method::LeastSquares).knots(&[3.0]).period(6.5),
        fit.robust(true),
        fit.method(Method::AutomaticKnots),
        fit.method(Method::AdaptiveKnots),
        fit.method(Method::AdaptiveKnots).period(6.5).shared_knots(true).smoothing(Smoothing::Residual(70.0)),
        fit.method(Method::LeastSquares).knots(&[3.0]).end_conditions(&level),
        fit.method(Method::Interpolation),
    ] {
        assert!(starve(|| succeeded(fit.fit_columns(&x, &columns, 2, Some(&[0.1; 40])))) > 5);
        let spline = fit.fit(&x, &y, Some(&[0.1; 40])).unwrap();
        starve(|| {
            succeeded(spline.standard_errors(1, &x)) && succeeded(spline.roots(0.0)) && succeeded(spline.extrema())
        });
        starve(|| succeeded(spline.standard_errors(3, &x)) && succeeded(spline.integral_error(1.0, 2.0)));
        starve(|| succeeded(spline.derivative(-1)) && succeeded(spline.derivative(1)) && succeeded(spline.outliers()));
        starve(|| {
            succeeded(spline.with_outside(Outside::Constant))
                && succeeded(Spline::from_bspline(spline.degree(), spline.knots(), spline.coefficients()))
        });
        assert_eq!(starve(|| succeeded(spline.value(1.0)) && succeeded(spline.integral(0.0, 9.0))), 0);
    }
    assert!(starve(|| succeeded(fit.method(Method::ShapePreserving).fit(&x, &y, None))) > 5);
    let spline = fit.fit(&x, &y, None).unwrap();
    assert!(starve(|| succeeded(spline.leverages(&x, None))) > 3);
}

#[test]
fn the_short_ways_of_the_modern_interface() {
    let ((x, y), interpolation) = (data(), Fit::new().method(Method::Interpolation));
    for fit in [interpolation, interpolation.period(6.5), Fit::new().method(Method::ShapePreserving)] {
        let columns = y.repeat(2);
        assert!(starve(|| succeeded(fit.fit(&x, &y, None)) && succeeded(fit.fit_columns(&x, &columns, 2, None))) > 5);
        let (spline, points, mut out) = (fit.fit(&x, &y, None).unwrap(), linspace(1.0, 9.0, 64), [0.0; 64]);
        for count in 1..=64 {
            assert_eq!(starve(|| succeeded(spline.evaluate_into(1, &points[..count], &mut out[..count], 1))), 0);
        }
    }
    let x = linspace(0.0, 6.0, 3000);
    let y = noisy(&mut fastrand::Rng::with_seed(1), &x, f64::sin, 0.1);
    for smoothing in [Smoothing::Automatic, Smoothing::DegreesOfFreedom(200.0)] {
        let fit = Fit::new().smoothing(smoothing);
        assert!(starve(|| succeeded(fit.fit(&x, &y, None))) > 10);
        let spline = fit.fit(&x, &y, None).unwrap();
        assert!(starve(|| succeeded(spline.standard_errors(2, &[1.0, 5.0]))) > 2);
    }
}

#[test]
fn gcvspl_splder_and_cubgcv() {
    let ((mut x, y), w) = (data(), [1.0; 40]);
    // A long gap makes the fit check its coefficients.
    x[39] = 1e3;
    let (mut c, mut rest, mut code) = ([0.0; 120], [[0.0; 40]; 3], 0);
    let (x, y, w, c) = (x.as_ptr(), y.as_ptr(), w.as_ptr(), c.as_mut_ptr());
    let [values, errors, work] = rest.each_mut().map(|array| array.as_mut_ptr());
    // SAFETY: every array is at least as long as the part that its routine uses.
    unsafe {
        for (mode, amount) in [(1, 0.0), (1, 1e-9), (2, 0.0), (3, 0.01), (4, 30.0)] {
            let needs = starve_routine("GCVSPL", || {
                knotwork_gcv_gcvspl_(x, y, &40, w, w, &3, &40, &1, &mode, &amount, c, &40, work, &mut code);
                assert!(code == 0 || code == 4);
                code == 0
            });
            assert!(needs > 5);
        }
        for at in [0, 20] {
            let call = || knotwork_gcv_splder_(&1, &6, &40, x.add(at), x, c, &mut 0, work).is_finite();
            assert_eq!(starve_routine("SPLDER", call), 0);
        }
        for variance in [-1.0, 0.0, 0.05] {
            let needs = starve_routine("CUBGCV", || {
                knotwork_gcv_cubgcv_(x, y, w, &40, values, c, &39, &mut { variance }, &1, errors, work, &mut code);
                assert!(code == 0 || code == 134);
                code == 0
            });
            assert!(needs > 5);
        }
    }
}

#[test]
fn the_legacy_routines() {
    let (x, y) = data();
    let (tyw, w, knots, bc) =
        ([&y[..], &x].concat(), [100.0; 40], [-2.0, 0.0, 2.0], [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let (mut t, mut c, mut rest, mut scalar) = ([0.0; 200], [0.0; 40], [[0.0; 40]; 3], 0.0);
    let (t, c, [b, d, f]) = (t.as_mut_ptr(), c.as_mut_ptr(), rest.each_mut().map(|array| array.as_mut_ptr()));
    let (x, y, w, mut n, mut count, mut code) = (x.as_ptr(), y.as_ptr(), w.as_ptr(), 0, 0, 0);
    // SAFETY: every array is at least as long as its routine documents.
    unsafe {
        let needs = [
            starve_routine("SPLFIT", || {
                splfit_(
                    tyw.as_ptr(),
                    &40,
                    &2,
                    knots.as_ptr(),
                    &3,
                    bc.as_ptr(),
                    c,
                    t,
                    &mut count,
                    &mut scalar,
                    d,
                    &mut code,
                );
                assert!(code == 0 || code == 6);
                code == 0
            }),
            starve_routine("SPLVAL", || {
                splval_(knots.as_ptr(), &3, c, t, &count, d, x, &0, &2, f, &mut 40, &mut code);
                assert!(code == 0 || code == 6);
                code == 0
            }),
            starve_routine("SMOOTH", || {
                f64::SMOOTH(&1, &40, x, y, w, &1e-4, c, b, d, f);
                !c.read().is_nan()
            }),
            starve_routine("TB06A", || {
                f64::TB06A(&40, x, y, &4, &36, x.add(2), std::ptr::null_mut(), f, &200, t, c);
                !c.read().is_nan()
            }),
            starve_routine("BANDET", || {
                t.write(4.0);
                f64::BANDET(t, &1, &1, &mut code);
                code == 0
            }),
            starve_routine("BANSOL", || {
                f64::BANSOL(t, &1, &1, w, c);
                !c.read().is_nan()
            }),
            starve_routine("SMOOT", || {
                n = 44;
                f64::SMOOT(x, y, w, &40, x, x.add(39), &3, &30.0, &mut n, t, &mut count, c, &mut code);
                assert!(code == 0 || code == 1);
                code == 0
            }),
        ];
        assert!(needs.iter().all(|&allocations| allocations > 0));
        let evaluators = [
            starve_routine("TG03A", || {
                f64::TG03A(&4, &count, c, t, &n, f, &8, x.add(9), &4, b);
                b.read().is_finite()
            }),
            starve_routine("DERIV", || f64::DERIV(t, &n, c, &count, &1, x, &4).is_finite()),
            starve_routine("SPLINT", || f64::SPLINT(t, &n, c, &count, x, x.add(30)).is_finite()),
            starve_routine("BSPLIN", || f64::BSPLIN(t, &n, &4, &1, x).is_finite()),
        ];
        assert_eq!(evaluators, [0; 4]);
    }
}

#[test]
fn fitpack() {
    let (x, y) = data();
    let tied: Vec<f64> = x.iter().map(|x| (2.0 * x).floor()).collect();
    let curve = [&y[..39], &y[..1]].concat();
    let mut calls: Vec<(Call, bool)> = Vec::new();
    for s in [0.0, 0.3] {
        calls.extend(["curfit", "percur"].map(|routine| (Call::fitter(routine, &x, &y, 3).with("s", s), true)));
        calls.extend(
            ["parcur", "clocur"]
                .map(|routine| (Call::fitter(routine, &x, &curve, 3).with("s", s).with("ipar", 0), true)),
        );
        calls.push((Call::fitter("concur", &x, &y, 3).with("s", s).with("ib", 1), true));
    }
    calls.push((Call::fitter("curfit", &tied, &map(&tied, f64::sin), 3).with("s", 1e-9), true));
    calls.push((Call::fitter("concon", &x, &y, 3).with("s", 0.5).with_all("v", &map(&x, f64::sin)), true));
    calls.push((Call::fitter("cocosp", &x, &y, 3).with_knots(&[3.0]).with_all("e", &[1.0; 3]), true));
    let (t, c) = (linspace(-1.0, 7.0, 12), &y[17..]);
    for routine in ["splev", "splder", "curev", "spalde", "cualde", "splint", "fpbspl", "sproot", "fourco", "insert"] {
        let points = if ["splev", "splder", "curev"].contains(&routine) { &x[..] } else { &x[20..21] };
        calls.push((Call::evaluator(routine, &t, &c[..8], points), ["sproot", "fourco", "insert"].contains(&routine)));
    }
    for (mut call, allocates) in calls {
        let name = call.routine.to_uppercase();
        assert_eq!(starve_routine(&name, || call.run(Dialect::WithE) != 10) > 0, allocates, "{name}");
    }
}
