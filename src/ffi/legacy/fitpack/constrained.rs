//! CONCUR: a curve with given derivatives at its ends. It is a polynomial that has them, plus a spline
//! whose own are zero.

use super::checks::positive_weights;
use super::curves::Points;
use super::fitting::{Arguments, Fitting};
use super::{room, routine, within};
use crate::column::Real;
use crate::error::{Error, Result, finite, representable};
use crate::ffi::legacy::arguments::{Integer, at_least, check_increasing, integer, narrowed};
use crate::ffi::legacy::routine::OnFailure;
use crate::ffi::pointers::{Output, aligned_input, unaligned_input};
use crate::fit::penalised::Ends;
use crate::memory::{self, Stored};
use crate::spline::bezier::Bezier;

/// The derivatives of one coordinate at one end.
///
/// # Safety
/// `array` is NULL or has `count * dimensions` elements.
unsafe fn derivatives<R: Real>(
    name: &'static str,
    array: *const R,
    count: usize,
    (coordinate, dimensions): (usize, usize),
) -> Result<[f64; 3]> {
    // SAFETY: the contract above.
    let (given, mut own) = (unsafe { unaligned_input(name, array, count * dimensions)? }, [0.0; 3]);
    for (own, index) in own.iter_mut().zip((coordinate..given.len()).step_by(dimensions)) {
        *own = finite((name, index), given[index].get())?;
    }
    Ok(own)
}

/// CONCUR: like PARCUR with U given, for an odd K and with derivatives given at U(1) and U(M).
///
/// - m: in: the number of points, above K - max(IB-1,0) - max(IE-1,0)
/// - xx: out: X less the polynomial in CP
/// - ib: in: the number of conditions at U(1), from 0 to (K+1)/2. With any, the first point is not fitted
/// - db: in: derivative l of coordinate j, from l = 0, is DB(IDIM*l+j)
/// - nb: in: the length of DB, at least IDIM*IB
/// - ie: in: the number of conditions at U(M), likewise
/// - de: in: those derivatives
/// - ne: in: the length of DE, at least IDIM*IE
/// - nest: in: at least 2K+2; M+K+1 + max(IB-1,0) + max(IE-1,0) always suffices
/// - np: in: the length of CP, at least 2(K+1)IDIM
/// - cp: out: a polynomial that meets the conditions, as a curve with 2K+2 knots
pub unsafe fn concur<R: Real, I: Integer>(
    iopt: *const I,
    idim: *const I,
    m: *const I,
    u: *const R,
    mx: *const I,
    x: *const R,
    xx: *mut R,
    w: *const R,
    ib: *const I,
    db: *const R,
    nb: *const I,
    ie: *const I,
    de: *const R,
    ne: *const I,
    k: *const I,
    s: *const R,
    nest: *const I,
    n: *mut I,
    t: *mut R,
    nc: *const I,
    c: *mut R,
    np: *const I,
    cp: *mut R,
    fp: *mut R,
    wrk: *mut R,
    lwrk: *const I,
    iwrk: *mut I,
    ier: *mut I,
) {
    // SAFETY: the module's contract. The results are written after the last use of the inputs.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let fitting = Fitting::new(Arguments { iopt, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk })?;
        let (degree, order) = (fitting.degree, fitting.degree + 1);
        if degree % 2 == 0 {
            return Err(Error::count("K", degree, "is even").into());
        }
        let conditions = |name, count| within(name, count, 0..=order as i64 / 2, "is not between 0 and (K+1)/2");
        let [left, right] = [conditions("IB", ib)? as usize, conditions("IE", ie)? as usize];
        let fewest = order - left.saturating_sub(1) - right.saturating_sub(1);
        let count = at_least("M", integer("M", m)?, fewest, "is too few points for this K, IB and IE")?;
        let mut points = Points::read(&fitting, count, [idim, mx, nc], x)?;
        let dimensions = points.dimensions;
        room("NB", nb, &[(dimensions, left)], "is less than IDIM*IB")?;
        room("NE", ne, &[(dimensions, right)], "is less than IDIM*IE")?;
        room("NP", np, &[(dimensions, 2 * order)], "is less than 2*(K+1)*IDIM")?;
        let (rests_out, polynomials_out) =
            (Output::new("XX", xx, count * dimensions)?, Output::new("CP", cp, 2 * order * dimensions)?);
        let (u, w) = (aligned_input("U", u, count)?, aligned_input("W", w, count)?);
        let (u, weights) = (R::column(&u), positive_weights(R::column(&w))?);
        check_increasing("U", u)?;
        points.ordinates(false)?;

        let (domain, mut polynomials) = ((u.at(0), u.at(count - 1)), memory::with_capacity(dimensions)?);
        for (coordinate, column) in points.values.chunks_mut(count).enumerate() {
            let place = (coordinate, dimensions);
            let ends = [&derivatives("DB", db, left, place)?[..left], &derivatives("DE", de, right, place)?[..right]];
            let polynomial = Bezier::with_ends(domain, degree, ends);
            column.iter_mut().zip(u.iter()).for_each(|(value, u)| *value -= polynomial.blossom(|_| u));
            polynomials.push(polynomial);
        }
        let rests = memory::collect(
            (0..count * dimensions).map(|at| R::narrow(points.values[at % dimensions * count + at / dimensions])),
        )?;
        // A point that is not fitted must not set the scale.
        for column in points.values.chunks_mut(count) {
            [(left, 0), (right, count - 1)].into_iter().filter(|end| end.0 > 0).for_each(|end| column[end.1] = 0.0);
        }
        representable(&points.values)?;
        let y = points.ordinates(left + right > 0)?;
        let problem = fitting.problem((u, &y, weights), domain, Ends::Pinned([left, right]))?;
        let mut solution = problem.solve(&fitting.request(&problem)?)?;

        let partition = &solution.knots.partition;
        let columns = solution.coefficients.chunks_mut(partition.coefficient_count());
        for (coordinate, (column, polynomial)) in columns.zip(&polynomials).enumerate() {
            for (coefficient, knots) in column.iter_mut().zip(partition.knots[1..].windows(degree)) {
                *coefficient += polynomial.blossom(|index| knots[index]);
            }
            polynomials_out.skip(2 * order * coordinate).write(narrowed(&polynomial.coefficients[..order]));
        }
        rests_out.write(rests);
        fitting.deliver(&solution)
    };
    // SAFETY: the module's contract.
    unsafe { routine("CONCUR").run_with_code("IER", ier, body) };
}
