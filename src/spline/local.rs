//! Calculus on one knot interval, from its window of knots and its `order` coefficients
//! (de Boor 1972). Nothing here allocates, and the coefficients serve as working space.

use crate::simd::Real;

/// Whether the window is in order, with a non-empty interval. False if it holds NaN.
#[inline(always)]
pub(crate) fn is_proper<R: Real>(window: &[R]) -> bool {
    let order = window.len() / 2;
    let ordered = window.windows(2).fold(true, |ordered, pair| ordered & (pair[0].widen() <= pair[1].widen()));
    ordered & (window[order - 1].widen() < window[order].widen())
}

/// `inner` is the window without its two outermost knots, which values do not depend on.
#[inline(always)]
fn de_boor<R: Real>(inner: &[R], coefficients: &mut [f64], x: f64) -> f64 {
    let degree = coefficients.len() - 1;
    for level in 0..degree {
        for index in 0..degree - level {
            let (left, right) = (inner[index + level].widen(), inner[index + degree].widen());
            let share = (x - left) / (right - left);
            coefficients[index] = (1.0 - share) * coefficients[index] + share * coefficients[index + 1];
        }
    }
    coefficients[0]
}

/// Turns all but the last coefficient into those of the derivative, times `factor`.
#[inline(always)]
fn differentiate<R: Real>(inner: &[R], coefficients: &mut [f64], factor: f64) {
    let degree = coefficients.len() - 1;
    for index in 0..degree {
        let span = inner[index + degree].widen() - inner[index].widen();
        coefficients[index] = (coefficients[index + 1] - coefficients[index]) * (degree as f64 * factor) / span;
    }
}

/// The knots that derivative number `derivative` depends on.
#[inline(always)]
fn inner<R>(window: &[R], derivative: usize) -> &[R] {
    &window[derivative + 1..window.len() - derivative - 1]
}

/// One derivative, below the order, with respect to `x / unit`.
#[inline(always)]
pub(crate) fn derivative<R: Real>(window: &[R], coefficients: &mut [f64], wanted: usize, x: f64, unit: f64) -> f64 {
    let order = coefficients.len();
    // Counting up to the order, which is often a constant, lets every step unroll.
    for done in 0..order - 1 {
        if done == wanted {
            return de_boor(inner(window, done), &mut coefficients[..order - done], x);
        }
        differentiate(inner(window, done), &mut coefficients[..order - done], unit);
    }
    coefficients[0]
}

/// The first `out.len()` derivatives, each scaled by `factor(its number)` more than the one before.
/// `scratch` is as long as `coefficients`.
#[inline(always)]
pub(crate) fn derivatives<R: Real>(
    window: &[R],
    (coefficients, scratch): (&mut [f64], &mut [f64]),
    x: f64,
    factor: impl Fn(usize) -> f64,
    out: &mut [f64],
) {
    let order = coefficients.len();
    for done in 0..order {
        let remaining = order - done;
        scratch[..remaining].copy_from_slice(&coefficients[..remaining]);
        out[done] = de_boor(inner(window, done), &mut scratch[..remaining], x);
        if done + 1 == out.len() {
            return;
        }
        differentiate(inner(window, done), &mut coefficients[..remaining], factor(done + 1));
    }
}

/// The coefficients of the powers of `(x - origin) / unit`.
#[inline(always)]
pub(crate) fn taylor<R: Real>(window: &[R], work: (&mut [f64], &mut [f64]), origin: f64, unit: f64, out: &mut [f64]) {
    derivatives(window, work, origin, |power| unit / power as f64, out);
}

/// The integral up to `x` of the interval's B-splines, each from where its support begins, times
/// its coefficient. `coefficients` has one spare element at the end.
#[inline(always)]
pub(crate) fn integral_up_to<R: Real>(window: &[R], coefficients: &mut [f64], x: f64) -> f64 {
    let order = coefficients.len() - 1;
    let mut total = 0.0;
    for index in 0..order {
        let area = coefficients[index] * (window[index + order].widen() - window[index].widen());
        coefficients[index] = total;
        total += area;
    }
    coefficients[order] = total;
    de_boor(window, coefficients, x) / order as f64
}
