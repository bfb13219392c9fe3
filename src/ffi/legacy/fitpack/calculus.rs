//! SPLINT, SPROOT, FOURCO and INSERT.

use super::checks::check_simple_knots;
use super::{Coded, Spline, routine};
use crate::column::Real;
use crate::error::{Cause, Error, Result, finite};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, check_range, integer, narrowed, number, real};
use crate::ffi::legacy::routine::{Failure, OnFailure, SUCCESS};
use crate::ffi::pointers::{Output, unaligned_input};
use crate::memory::{self, Stored};
use crate::spline::borrowed::{Borrowed, Buffer};
use crate::spline::fourier::Transform;
use crate::spline::insertion;

const TOO_MANY_ZEROS: i64 = 1;

/// Over a smaller share of a knot interval, a difference of antiderivatives would lose digits.
const SHORT_RANGE: f64 = 0.1;

/// SPLINT: a spline's integral, with the spline taken as 0 outside its interval. NaN for bad input.
///
/// - a: in: the limit to start from
/// - b: in: the limit to end at
/// - wrk: out: the same integral of each of the N-K-1 B-splines
pub unsafe fn splint<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    a: *const R,
    b: *const R,
    wrk: *mut R,
) -> R {
    // SAFETY: the module's contract. Once WRK is written, T and C are read through their pointers, within their lengths.
    const { &routine("SPLINT") }.run_function(|| unsafe {
        let (spline, from, to) =
            (Spline::of_degree(t, n, c, k)?, number("A", real("A", a)?)?, number("B", real("B", b)?)?);
        let (order, whole) = (spline.order, spline.coordinate(0)?);
        let (integrals, (lower, upper)) = (Output::new("WRK", wrk, whole.coefficients.len())?, whole.domain()?);
        let (start, end) = (from.min(to).clamp(lower, upper), from.max(to).clamp(lower, upper));
        let (mut at_start, mut at_end) = (Buffer::new(order + 1)?, Buffer::new(order + 1)?);
        let (at_start, at_end) = (at_start.values(), at_end.values());
        let (first, last) = (whole.shares_below(start, at_start)?, whole.shares_below(end, at_end)?);
        let is_short =
            end - start < SHORT_RANGE * (whole.knots[first + order].get() - whole.knots[first + order - 1].get());
        let precise = (is_short || last < first).then(|| whole.integral(from, to)).transpose()?;

        let (factor, mut total) = (if from <= to { 1.0 } else { -1.0 } / order as f64, 0.0);
        integrals.up_to(first).fill(R::narrow(0.0));
        let element = |array: *const R, index: usize| array.add(index).read_unaligned().widen();
        let mut integral = |index: usize, share: f64| {
            let integral = share * (element(t, index + order) - element(t, index)) * factor;
            total += integral * element(c, index);
            R::narrow(integral)
        };
        let partial = |index: usize| {
            index.checked_sub(last).map_or(1.0, |place| at_end[place])
                - at_start[..order].get(index - first).unwrap_or(&0.0)
        };
        let whole = first + order..last.max(first + order);
        integrals.skip(whole.start).write(whole.clone().map(|index| integral(index, 1.0)));
        for part in [first..whole.start.min(last + order), whole.end..last + order] {
            integrals.skip(part.start).write(part.map(|index| integral(index, partial(index))));
        }
        integrals.skip(last + order).fill(R::narrow(0.0));
        if let Err(overflow) = check_range::<R>(&[total]) {
            // The long way finds what is wrong with the arguments, if anything is.
            return spline.coordinate(0)?.integral(from, to).and(Err(overflow));
        }
        Ok(precise.unwrap_or(R::narrow(total)))
    })
}

/// A cubic with at least `fewest` knots, and no empty knot interval.
///
/// # Safety
/// The module's contract, and nothing is written while the result is used.
unsafe fn simple_cubic<'a, R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    fewest: usize,
) -> Result<Borrowed<'a, R>> {
    // SAFETY: the contract above.
    let spline = unsafe {
        at_least("N", integer("N", n)?, fewest, "is too few knots")?;
        Spline::new(t, n, c, 4)?.coordinate(0)?
    };
    check_simple_knots(spline.knots, 4)?;
    let mut coefficients = spline.coefficients.iter().enumerate();
    coefficients.try_for_each(|(index, it)| finite(("coefficients", index), it.get()).map(drop)).map(|()| spline)
}

/// SPROOT: the zeros of a cubic spline, each once and in increasing order.
///
/// - t: in: the N knots, strictly increasing from T(4) to T(N-3)
/// - n: in: their number, at least 8
/// - zero: out: the M zeros
/// - mest: in: the length of ZERO
/// - m: out: their number
/// - ier: out: 0; 1 there are more than MEST, and ZERO holds the first; 10 bad input
pub unsafe fn sproot<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    zero: *mut R,
    mest: *const I,
    m: *mut I,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let (mut zeros, most) = (simple_cubic(t, n, c, 8)?.zeros()?, as_count("MEST", integer("MEST", mest)?.max(0))?);
        zeros.dedup_by_key(|zero| R::narrow(*zero).widen());
        let (out, count_out) = (Output::new("ZERO", zero, zeros.len().min(most))?, Output::new("M", m, 1)?);
        out.write(narrowed(&zeros));
        count_out.fill(I::from_count(zeros.len().min(most)));
        if zeros.len() > most {
            return Err(Failure::new(
                TOO_MANY_ZEROS,
                Error::count("the number of zeros", zeros.len(), "is above MEST"),
            ));
        }
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { routine("SPROOT").run_with_code("IER", ier, body) };
}

/// FOURCO: the integrals of a cubic spline times sin(ALFA x) and cos(ALFA x), over its interval.
///
/// - t: in: the N knots, strictly increasing from T(4) to T(N-3)
/// - n: in: their number, at least 10
/// - alfa: in: M angular frequencies
/// - ress: out: the M integrals with the sine
/// - resc: out: those with the cosine
/// - wrk1: not used
/// - wrk2: not used
/// - ier: out: 0; 10 bad input
pub unsafe fn fourco<R: Real, I: Integer>(
    t: *const R,
    n: *const I,
    c: *const R,
    alfa: *const R,
    m: *const I,
    ress: *mut R,
    resc: *mut R,
    _wrk1: *mut R,
    _wrk2: *mut R,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let (spline, count) = (simple_cubic(t, n, c, 10)?, as_count("M", integer("M", m)?.max(0))?);
        let (transform, mut integrals) =
            (Transform::new(spline.knots, spline.coefficients)?, memory::with_capacity(count)?);
        for (index, frequency) in unaligned_input("ALFA", alfa, count)?.iter().enumerate() {
            integrals.push(transform.at(finite(("ALFA", index), frequency.get())?));
        }
        check_range::<R>(integrals.as_flattened())?;
        for (part, out) in
            [Output::new("RESC", resc, count)?, Output::new("RESS", ress, count)?].into_iter().enumerate()
        {
            out.write(integrals.iter().map(|integral| R::narrow(integral[part])));
        }
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { routine("FOURCO").run_with_code("IER", ier, body) };
}

/// INSERT: the same spline with one more knot. The outputs may be the inputs.
///
/// - iopt: in: not 0 for a periodic spline, which needs K interior knots on one side of X
/// - x: in: the new knot, in the spline's interval
/// - tt: out: the NN knots
/// - nn: out: N+1
/// - cc: out: the NN-K-1 coefficients
/// - nest: in: the length of TT and CC, above N
/// - ier: out: 0; 10 bad input
pub unsafe fn insert<R: Real, I: Integer>(
    iopt: *const I,
    t: *const R,
    n: *const I,
    c: *const R,
    k: *const I,
    x: *const R,
    tt: *mut R,
    nn: *mut I,
    cc: *mut R,
    nest: *const I,
    ier: *mut I,
) {
    // SAFETY: the module's contract.
    unsafe { Insertion { iopt, t, n, c, k, x, tt, nn, cc, nest, looks_back: false }.run(ier) };
}

pub(super) struct Insertion<R, I> {
    pub iopt: *const I,
    pub t: *const R,
    pub n: *const I,
    pub c: *const R,
    pub k: *const I,
    pub x: *const R,
    pub tt: *mut R,
    pub nn: *mut I,
    pub cc: *mut R,
    pub nest: *const I,
    /// Whether the upper end is allowed after an empty last interval.
    pub looks_back: bool,
}

impl<R: Real, I: Integer> Insertion<R, I> {
    /// # Safety
    /// That of INSERT.
    pub(super) unsafe fn run(self, ier: *mut I) {
        let Self { iopt, t, n, c, k, x, tt, nn, cc, nest, looks_back } = self;
        let body = |_: &mut OnFailure<R, I, 0>| -> Coded {
            // SAFETY: the contract above. The results are written after the last use of the inputs.
            unsafe {
                let (arguments, x, is_periodic) =
                    (Spline::of_degree(t, n, c, k)?, real("X", x)?, integer("IOPT", iopt)? != 0);
                at_least("NEST", integer("NEST", nest)?, arguments.knot_count + 1, "is not above N")?;
                let spline = arguments.coordinate(0)?;
                let (order, count, (lower, upper)) = (arguments.order, spline.coefficients.len(), spline.domain()?);
                if !(lower <= x && x <= upper) {
                    return Err(Cause::Outside { place: "X".into(), value: x, lower, upper }.into());
                }
                let first = spline.piece_at(x);
                if x == upper && first + order < count && !looks_back {
                    return Err(Error::value("X", x, "lies in an empty last knot interval").into());
                }
                if is_periodic && first.max(count - order - first) < order - 1 {
                    return Err(Error::value("X", x, "has fewer than K interior knots on either side").into());
                }
                spline.check_piece(first)?;
                let (knots, coefficients) =
                    insertion::insert(spline.knots, spline.coefficients, (first, x), is_periodic)?;
                [&knots[..], &coefficients].into_iter().try_for_each(check_range::<R>)?;
                let (knots_out, count_out) = (Output::new("TT", tt, knots.len())?, Output::new("NN", nn, 1)?);
                Output::new("CC", cc, coefficients.len())?.write(narrowed(&coefficients));
                knots_out.write(narrowed(&knots));
                count_out.fill(I::from_count(knots.len()));
                Ok(SUCCESS)
            }
        };
        // SAFETY: the contract above.
        unsafe { routine("INSERT").run_with_code("IER", ier, body) };
    }
}
