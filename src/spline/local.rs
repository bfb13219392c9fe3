//! Calculus on one knot interval, from its window of knots and its `order` coefficients.

use crate::memory::{self, Stored};
use crate::order::{ANY_ORDER, with_order};

/// Whether the window is in order, with a non-empty interval. False if it holds NaN.
#[inline(always)]
pub(crate) fn is_proper<S: Stored>(window: &[S]) -> bool {
    let order = window.len() / 2;
    let ordered = window.windows(2).fold(true, |ordered, pair| ordered & (pair[0].get() <= pair[1].get()));
    ordered & (window[order - 1].get() < window[order].get())
}

/// Reduces the coefficients level by level: by differences for the first `wanted` levels, and by
/// blending after that. `inner` is the window without its two outermost knots.
///
/// With `left` and `right` the ends of the support that two neighbours share, and d their degree:
///
/// ```text
/// difference:  c[i] <- d (c[i+1] - c[i]) / (right - left)
/// blend:       c[i] <- (1 - share) c[i] + share c[i+1],    share = (x - left) / (right - left)
/// ```
#[inline(always)]
fn de_boor<S: Stored>(inner: &[S], work: &mut [f64], wanted: usize, x: f64, unit: f64) -> f64 {
    let degree = work.len() - 1;
    let inner = &inner[..2 * degree];
    for level in 0..degree {
        for index in 0..degree - level {
            let (left, right) = (inner[index + level].get(), inner[index + degree].get());
            work[index] = if level < wanted {
                difference(&work[index..], (degree - level) as f64 * unit, right - left)
            } else {
                let share = (x - left) / (right - left);
                (1.0 - share) * work[index] + share * work[index + 1]
            };
        }
    }
    work[0]
}

#[inline(always)]
fn difference(pair: &[f64], factor: f64, span: f64) -> f64 {
    (pair[1] - pair[0]) * (factor / span)
}

/// Leaves the coefficients of derivative `wanted` at the start of `work`. Its window lacks that many
/// knots at each end.
#[inline(always)]
pub(crate) fn differentiate<S: Stored>(window: &[S], work: &mut [f64], wanted: usize) {
    let order = work.len();
    for level in 1..=wanted {
        for index in 0..order - level {
            let span = window[index + order].get() - window[index + level].get();
            work[index] = difference(&work[index..], (order - level) as f64, span);
        }
    }
}

/// Lends `compute` an array of `len` zeros: in registers if it is short, and on the heap only above
/// the highest order that can be fitted. NaN if that allocation fails.
#[inline(always)]
fn with_array(len: usize, compute: impl FnOnce(&mut [f64]) -> f64) -> f64 {
    with_order!(len, [1, 2, 3, 4, 5, 6], LEN => {
        if LEN < ANY_ORDER {
            compute(&mut [0.0; LEN])
        } else if len <= LEN {
            compute(&mut [0.0; LEN][..len])
        } else {
            memory::zeros(len).map_or(f64::NAN, |mut array| compute(&mut array))
        }
    })
}

/// One derivative, below the order, with respect to `x / unit`.
#[inline(always)]
pub(crate) fn derivative<S: Stored, C: Stored>(
    window: &[S],
    coefficients: &[C],
    wanted: usize,
    x: f64,
    unit: f64,
) -> f64 {
    with_array(
        coefficients.len(),
        #[inline(always)]
        |work| {
            for index in 0..work.len() {
                work[index] = coefficients[index].get();
            }
            // A copy for plain values, which has no branches left.
            if wanted == 0 {
                de_boor(&window[1..], work, 0, x, unit)
            } else {
                de_boor(&window[1..], work, wanted, x, unit)
            }
        },
    )
}

/// The coefficients of the powers of `(x - origin) / unit`.
#[inline(always)]
pub(crate) fn taylor<S: Stored, C: Stored>(
    window: &[S],
    coefficients: &[C],
    origin: f64,
    unit: f64,
    powers: &mut [f64],
) {
    let mut factorial = 1.0;
    for power in 0..coefficients.len() {
        powers[power] = derivative(window, coefficients, power, origin, unit) / factorial;
        factorial *= (power + 1) as f64;
    }
}

/// The integral up to `x` of the interval's B-splines, each from where its support begins, times
/// its coefficient.
#[inline(always)]
pub(crate) fn integral_up_to<S: Stored>(window: &[S], coefficients: &[S], x: f64) -> f64 {
    with_array(
        coefficients.len() + 1,
        #[inline(always)]
        |totals| {
            let order = totals.len() - 1;
            for index in 0..order {
                totals[index + 1] =
                    totals[index] + coefficients[index].get() * (window[index + order].get() - window[index].get());
            }
            de_boor(window, totals, 0, x, 1.0) / order as f64
        },
    )
}

/// The order times the integral, from `x` upwards, of the one B-spline on `support`.
pub(crate) fn upper_tail<S: Stored>(support: &[S], x: f64) -> f64 {
    // The part of the way from `left` to `right` that lies below x.
    let share = |left: S, right: S| match (left.get(), right.get()) {
        (left, _) if x <= left => 0.0,
        (_, right) if x >= right => 1.0,
        (left, right) => (x - left) / (right - left),
    };
    let order = support.len() - 1;
    let whole = support[order].get() - support[0].get();
    // Tail `i` belongs to the B-spline that starts at knot `i`, as a part of its whole area.
    whole
        * with_array(order, |tails| {
            for index in 0..order {
                tails[index] = 1.0 - share(support[index], support[index + 1]);
            }
            for span in 2..=order {
                for index in 0..=order - span {
                    let share = share(support[index], support[index + span]);
                    tails[index] = share * tails[index] + (1.0 - share) * tails[index + 1];
                }
            }
            tails[0]
        })
}
