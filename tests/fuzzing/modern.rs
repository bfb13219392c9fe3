//! The fuzz targets for the modern C interface.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call passes live arrays of the lengths that it states")]

use super::input::Input;
use super::targets::{all_finite, misfit};
use crate::common::largest;
use std::ffi::c_void;
use std::ptr::{null, null_mut};

type Handle = *mut c_void;

#[repr(C)]
#[derive(Debug)]
struct Options {
    size: usize,
    /// Method, degree, smoothing, monotone, robust and outside.
    choices: [i32; 6],
    /// Amount, period, lower and upper.
    numbers: [f64; 4],
    knot_count: usize,
    knots: *const f64,
    condition_count: usize,
    conditions: *const Condition,
    threads: usize,
    correlation: f64,
    /// Whether to estimate that, the curvature, whether non-negative, and whether knots are shared.
    more_choices: [i32; 4],
    outlier_threshold: f64,
}

#[repr(C)]
#[derive(Debug)]
struct Condition(i32, i32, f64);

#[repr(C)]
#[derive(Default)]
struct Info {
    codes: [i32; 2],
    domain: [f64; 2],
    /// Knots, bytes, points and outliers.
    counts: [usize; 4],
    /// Residual, penalty, degrees of freedom and noise.
    figures: [f64; 4],
    correlation: f64,
}

#[rustfmt::skip]
unsafe extern "C" {
    fn knotwork_smooth(n: usize, x: *const f64, y: *const f64, sigma: *const f64, options: *const Options, out: *mut Handle) -> i32;
    fn knotwork_smooth_columns(n: usize, columns: usize, x: *const f64, y: *const f64, sigma: *const f64,
        options: *const Options, out: *mut Handle) -> i32;
    fn knotwork_from_bspline(degree: i32, nt: usize, t: *const f64, nc: usize, c: *const f64, outside: i32, out: *mut Handle) -> i32;
    fn knotwork_copy(spline: Handle, outside: i32, out: *mut Handle) -> i32;
    fn knotwork_derivative(spline: Handle, order: i32, out: *mut Handle) -> i32;
    fn knotwork_integral_error(spline: Handle, from: f64, to: f64, out: *mut f64) -> i32;
    fn knotwork_leverages(spline: Handle, n: usize, x: *const f64, sigma: *const f64, out: *mut f64) -> i32;
    fn knotwork_outliers(spline: Handle, capacity: usize, out: *mut i32, count: *mut usize) -> i32;
    fn knotwork_free(spline: Handle);
    fn knotwork_describe(spline: Handle, info: *mut Info, size: usize) -> i32;
    fn knotwork_eval(spline: Handle, derivative: i32, n: usize, x: *const f64, out: *mut f64) -> i32;
    fn knotwork_eval_threads(spline: Handle, derivative: i32, n: usize, x: *const f64, out: *mut f64, threads: usize) -> i32;
    fn knotwork_standard_errors(spline: Handle, derivative: i32, n: usize, x: *const f64, out: *mut f64) -> i32;
    fn knotwork_integrate(spline: Handle, from: f64, to: f64, out: *mut f64) -> i32;
    fn knotwork_roots(spline: Handle, level: f64, capacity: usize, out: *mut f64, count: *mut usize) -> i32;
    fn knotwork_extrema(spline: Handle, capacity: usize, out: *mut f64, is_maximum: *mut i32, count: *mut usize) -> i32;
    fn knotwork_knots(spline: Handle, capacity: usize, out: *mut f64, count: *mut usize) -> i32;
    fn knotwork_coefficients(spline: Handle, capacity: usize, out: *mut f64, count: *mut usize) -> i32;
}

const OK: i32 = 0;
const INTERNAL_ERROR: i32 = 10;

/// What a call left in an array of `len` elements. If it succeeded, that must be finite.
fn results(len: usize, call: impl FnOnce(*mut f64) -> i32) -> Option<Vec<f64>> {
    let mut out = vec![0.0; len];
    let status = call(out.as_mut_ptr());
    assert!(status != INTERNAL_ERROR && (status != OK || all_finite(&out)), "status {status}: {out:?}");
    (status == OK).then_some(out)
}

fn list(capacity: usize, call: impl FnOnce(usize, *mut f64, *mut usize) -> i32) -> Option<Vec<f64>> {
    let mut count = 0;
    results(capacity, |out| call(capacity, out, &mut count)).map(|out| out[..count].to_vec())
}

fn query(input: &mut Input, original: Handle) {
    let (outside, wanted, len, mut spline) = (input.below(6), input.below(5), input.below(20), null_mut());
    let (derivative, x, room) = (input.integer(wanted), input.values(len), input.below(200));
    let (from, to) = (input.number() - 6.0, input.number() - 6.0);
    unsafe {
        knotwork_copy(original, input.integer(outside), &mut spline);
        results(len, |out| knotwork_eval_threads(spline, derivative, len, x.as_ptr(), out, input.integer(2) as usize));
        results(len, |out| knotwork_standard_errors(spline, derivative, len, x.as_ptr(), out));
        results(1, |out| knotwork_integrate(spline, from, to, out));
        let roots = list(room, |room, out, count| knotwork_roots(spline, from / 6.0, room, out, count));
        let extrema =
            list(room, |room, out, count| knotwork_extrema(spline, room, out, vec![0; room].as_mut_ptr(), count));
        let knots = list(room, |room, out, count| knotwork_knots(spline, room, out, count));
        assert!([roots, extrema, knots].iter().flatten().all(|points| points.is_sorted()));
        results(1, |out| knotwork_integral_error(spline, from, to, out));
        let mut derived = null_mut();
        let status = knotwork_derivative(spline, derivative.wrapping_sub(2), &mut derived);
        assert!(status != INTERNAL_ERROR && (status == OK) != derived.is_null());
        results(len, |out| knotwork_eval(derived, 0, len, x.as_ptr(), out));
        list(room, |room, out, count| knotwork_roots(derived, 0.0, room, out, count));
        knotwork_free(derived);
        knotwork_free(spline);
    }
}

pub fn import(input: &mut Input) {
    let degree = if input.one_in(16) { input.below(28) } else { input.below(6) };
    let (count, outside, mut spline) = (degree + input.below(16), input.below(6), null_mut());
    let (t, c) = (input.increasing(count + degree + 1), input.values(count));
    let (degree, nt, nc) = (input.integer(degree), input.length(t.len()) as usize, input.length(count) as usize);
    let status =
        unsafe { knotwork_from_bspline(degree, nt, t.as_ptr(), nc, c.as_ptr(), input.integer(outside), &mut spline) };
    assert!(status != INTERNAL_ERROR && (status == OK) != spline.is_null());
    query(input, spline);
    unsafe { knotwork_free(spline) };
}

pub fn fit(input: &mut Input) {
    fit_with(input, |_, _| ());
}

/// The smoothing spline at any degree, with shapes, end conditions, outliers and correlated noise.
pub fn shaped(input: &mut Input) {
    let ends = [0, 1].map(|end| Condition(end, input.below(3) as i32, input.number()));
    fit_with(input, |input, options| {
        let [half, family, monotone, curvature, nonnegative, robust] =
            [6, 3, 3, 3, 2, 3].map(|choices| input.below(choices) as i32);
        (options.choices[0], options.choices[1], options.choices[4]) =
            (0, 2 * half + 1, i32::from(robust == 2 && options.choices[2] != 3));
        (options.knot_count, options.numbers[2], options.numbers[3]) = (0, 0.0, 0.0);
        (options.conditions, options.condition_count) = (ends.as_ptr(), input.below(6).saturating_sub(3));
        if options.choices[2] == 0 && input.one_in(4) {
            options.choices[2] = 6;
        }
        if options.choices[4] == 1 && input.one_in(2) {
            options.outlier_threshold = input.number();
        }
        match family {
            0 => {
                (options.choices[3], options.numbers[1], options.more_choices) =
                    (monotone, 0.0, [0, curvature, nonnegative, 0])
            }
            1 if nonnegative == 0 => {
                (options.choices[3], options.numbers[1], options.correlation) = (0, 0.0, (input.number() - 6.0) / 6.0)
            }
            1 => (options.choices[3], options.numbers[1], options.more_choices[0]) = (0, 0.0, 1),
            _ => options.choices[3] = 0,
        }
    });
}

/// Shape-preserving interpolation, and periodic interpolation and least squares.
pub fn interpolate(input: &mut Input) {
    fit_with(input, |input, options| {
        let method = 2 + input.below(3) as i32;
        options.choices = [method, if method == 4 { 0 } else { options.choices[1] }, 0, 0, 0, options.choices[5]];
        options.numbers = [0.0, if method < 4 || input.one_in(2) { input.number() } else { 0.0 }, 0.0, 0.0];
        (options.condition_count, options.knot_count) = (0, if method == 2 { options.knot_count } else { 0 });
    });
}

/// Adaptive knots of any degree, shared or not, with or without a period.
pub fn adaptive(input: &mut Input) {
    fit_with(input, |input, options| {
        let (degree, rule) = (if input.one_in(16) { input.below(26) } else { input.below(7) }, 3 * input.below(3));
        options.choices = [5, degree as i32, rule as i32, 0, 0, options.choices[5]];
        options.numbers[..2]
            .copy_from_slice(&[rule == 3, input.one_in(3)].map(|set| if set { input.number() } else { 0.0 }));
        (options.condition_count, options.knot_count, options.more_choices[3]) = (0, 0, input.below(2) as i32);
    });
}

fn fit_with(input: &mut Input, adjust: impl FnOnce(&mut Input, &mut Options)) {
    let (count, columns, method) = (input.below(48), 1 + input.below(8) / 7, input.below(8).saturating_sub(4));
    let (mut x, y) = (input.increasing(count), input.values(count * columns));
    x.rotate_left(input.below(2) * count / 2);
    let sigma = input.one_in(2).then(|| input.positive(count));
    // Options that do not suit the method are rare, since they are refused at once.
    let mut maybe = |suits: bool, choices: usize| if suits || input.one_in(64) { input.below(choices) } else { 0 };
    let rule = if method == 1 { 3 * maybe(true, 2) } else { maybe(method == 0, 6) };
    let (degree, shape, robust, outside) =
        (maybe(method > 0, 10), maybe(method == 0, 6), maybe(method == 0, 4) / 3, maybe(true, 6));
    let (knot_count, condition_count, has_domain) =
        (maybe(method == 2, 8), maybe(method >= 2, 8).saturating_sub(3), maybe(method == 1 || method == 2, 4) == 3);
    let knots = input.increasing(knot_count + 2)[1..=knot_count].to_vec();
    let conditions: Vec<_> =
        (0..condition_count).map(|_| Condition(input.below(2) as i32, input.below(5) as i32, input.number())).collect();
    let mut options = Options {
        size: size_of::<Options>(),
        choices: [method, degree, rule, shape.saturating_sub(3), robust, outside].map(|choice| input.integer(choice)),
        numbers: [(rule >= 3, 1.0), (shape == 3, 1.0), (has_domain, -1.0), (has_domain, 1.0)]
            .map(|(set, sign)| if set { sign * input.number() } else { 0.0 }),
        knot_count,
        knots: knots.as_ptr(),
        condition_count,
        conditions: conditions.as_ptr(),
        threads: 1,
        correlation: 0.0,
        more_choices: [0; 4],
        outlier_threshold: 0.0,
    };
    adjust(input, &mut options);
    let (n, deviations, mut splines) = (
        input.length(count) as usize,
        sigma.as_ref().map_or(null(), |sigma| sigma.as_ptr()),
        vec![null_mut(); columns],
    );
    let status = unsafe {
        match columns {
            1 => knotwork_smooth(n, x.as_ptr(), y.as_ptr(), deviations, &options, splines.as_mut_ptr()),
            _ => {
                knotwork_smooth_columns(n, columns, x.as_ptr(), y.as_ptr(), deviations, &options, splines.as_mut_ptr())
            }
        }
    };
    assert!(status != INTERNAL_ERROR && splines.iter().all(|spline| (status == OK) != spline.is_null()));
    if status == OK {
        let sigma = sigma.clone().unwrap_or(vec![1.0; n]);
        let fault = broken_promise(splines[0], &options, &x[..n], &y[..n], &sigma[..n]);
        let conditions = unsafe { std::slice::from_raw_parts(options.conditions, options.condition_count) };
        assert!(fault.is_none(), "{fault:?}: {options:?} {knots:?} {conditions:?}\nx={x:?}\ny={y:?}\nsigma={sigma:?}");
        query(input, splines[0]);
        let (mut flags, mut count) = (vec![2; n], 0);
        assert!(
            unsafe { knotwork_outliers(splines[0], n, flags.as_mut_ptr(), &mut count) } == OK
                && count == n
                && !flags.contains(&2)
        );
        let leverages = results(n, |out| unsafe { knotwork_leverages(splines[0], n, x.as_ptr(), deviations, out) });
        assert!(leverages.iter().flatten().all(|leverage| (0.0..=1.0).contains(leverage)));
    }
    splines.into_iter().for_each(|spline| unsafe { knotwork_free(spline) });
}

fn broken_promise(spline: Handle, options: &Options, x: &[f64], y: &[f64], sigma: &[f64]) -> Option<String> {
    let mut info = Info::default();
    assert_eq!(unsafe { knotwork_describe(spline, &mut info, size_of::<Info>()) }, OK);
    let coefficients =
        list(200, |room, out, count| unsafe { knotwork_coefficients(spline, room, out, count) }).unwrap();
    if !all_finite(&info.figures) || info.figures.iter().any(|figure| *figure < 0.0) {
        return Some(format!("figures {:?}", info.figures));
    }
    let active = |values: &[f64]| {
        values.iter().zip(sigma).filter(|(_, sigma)| sigma.is_finite()).map(|(value, _)| *value).collect::<Vec<_>>()
    };
    let (x, y, sigma) = (active(x), active(y), active(sigma));
    let values = results(x.len(), |out| unsafe { knotwork_eval(spline, 0, x.len(), x.as_ptr(), out) })?;
    if options.more_choices[2] == 1 && values.iter().any(|value| *value < 0.0) {
        return Some(format!("negative values: {values:?}"));
    }
    let (miss, slack) = misfit(&values, &y, sigma.iter().copied(), 1e-9 * largest(&coefficients).max(largest(&y)));
    let (reported, is_periodic) = (info.figures[0].sqrt(), options.numbers[1] != 0.0);
    let is_comparable = info.counts[3] == 0
        && info.correlation == 0.0
        && options.more_choices[0] == 0
        && !is_periodic
        && miss < 1e150
        && reported < 1e150;
    if is_comparable && (miss - reported).abs() > 0.01 * reported + slack + 1e-150 {
        return Some(format!("the misfit is {miss:e}, and {reported:e} is reported"));
    }
    let target = options.numbers[0].sqrt();
    (options.choices[2] == 3 && reported > 1.01 * target + slack)
        .then(|| format!("the misfit is {reported:e} for a target of {target:e}"))
}
