//! The arguments that the five smoothing fitters share, and the state that IOPT = 1 goes on from.

use super::checks::{check_determined, check_simple_knots};
use super::{Coded, room, within};
use crate::column::{Column, Real};
use crate::error::{Cause, Error, Result};
use crate::ffi::legacy::arguments::{Integer, at_least, check_range, integer, narrowed, number, real};
use crate::ffi::legacy::routine::{Failure, SUCCESS};
use crate::ffi::pointers::{Output, unaligned_input};
use crate::fit::adaptive_knots::{Earlier, Outcome, Problem, Progress, Request, Solution, repeat_knots};
use crate::fit::least_squares::periodic::check_coverage;
use crate::fit::least_squares::residual::Precision;
use crate::fit::penalised::Ends;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::memory::{self, Stored};

const POLYNOMIAL: i64 = -2;
const INTERPOLATING: i64 = -1;
const NO_ROOM: i64 = 1;
const OFF_TARGET: i64 = 2;

#[derive(Clone, Copy)]
pub(super) struct Arguments<R, I> {
    pub iopt: *const I,
    pub k: *const I,
    pub s: *const R,
    pub nest: *const I,
    pub n: *mut I,
    pub t: *mut R,
    pub c: *mut R,
    pub fp: *mut R,
    pub wrk: *mut R,
    pub lwrk: *const I,
    pub iwrk: *mut I,
}

/// Every pointer is NULL or as the routine's documentation has it, which all the methods rely on.
pub(super) struct Fitting<R, I> {
    arguments: Arguments<R, I>,
    pub option: i64,
    pub degree: usize,
    pub most_knots: usize,
}

impl<R: Real, I: Integer> Fitting<R, I> {
    /// # Safety
    /// The arguments keep the module's contract for as long as the result lives.
    pub(super) unsafe fn new(arguments: Arguments<R, I>) -> Result<Self> {
        // SAFETY: the contract above.
        unsafe {
            let option = within("IOPT", arguments.iopt, -1..=1, "is not -1, 0 or 1")?;
            let degree = within("K", arguments.k, 1..=5, "is not between 1 and 5")? as usize;
            let most_knots = at_least("NEST", integer("NEST", arguments.nest)?, 2 * degree + 2, "is less than 2*K+2")?;
            Ok(Self { arguments, option, degree, most_knots })
        }
    }

    /// Also refuses less workspace than the original needs.
    pub(super) fn problem<'a>(
        &self,
        (x, y, weights): (Column<'a>, &'a [Ordinates<'a>], Weights<'a>),
        domain: (f64, f64),
        ends: Ends,
    ) -> Result<Problem<'a>> {
        let Self { degree, most_knots, .. } = *self;
        let for_each_knot = y.len() + if ends == Ends::Periodic { 7 + 5 * degree } else { 6 + 3 * degree };
        let needed = [(x.len(), degree + 1), (most_knots, for_each_knot)];
        // SAFETY: the contract of `new`.
        unsafe { room("LWRK", self.arguments.lwrk, &needed, "is too small for this M, K and NEST")? };
        let precision = Precision::of::<R>();
        Ok(Problem { x, y, weights, domain, degree, ends, most_knots, precision, scatter: 0.0, distinct: None })
    }

    pub(super) fn request(&self, problem: &Problem) -> Result<Request> {
        if self.option < 0 {
            let knots = self.given_knots(problem)?;
            if knots.is_empty() && problem.ends == Ends::Periodic {
                return Err(Error::count("N", 2 * self.degree + 2, "leaves no interior knot"));
            }
            return Ok(Request::LeastSquares(knots));
        }
        // SAFETY: the contract of `new`.
        let target = number("S", unsafe { real("S", self.arguments.s)? })?;
        if target < 0.0 {
            return Err(Error::value("S", target, "is negative"));
        }
        if target == 0.0 && self.most_knots < problem.interpolation_count() {
            let (room, needed) = (self.most_knots, problem.interpolation_count());
            return Err(Cause::NoRoomForKnots { name: "NEST", room, needed }.into());
        }
        let earlier = if self.option > 0 && target > 0.0 { self.earlier(problem)? } else { None };
        Ok(Request::Smoothing { target, earlier })
    }

    /// The interior ones of T, if they determine a spline.
    fn given_knots(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (Arguments { n, t, .. }, order) = (self.arguments, self.degree + 1);
        let counts = 2 * order as i64..=self.most_knots.min(problem.interpolation_count()) as i64;
        // SAFETY: the contract of `new`. Nothing is written while T is borrowed.
        let given = unsafe {
            let count = within("N", n, counts, "is less than 2*K+2, or more than NEST or the points allow")?;
            unaligned_input("T", t, count as usize)?
        };
        let end = given.len() - order;
        let mut knots = memory::filled(problem.domain.1, given.len())?;
        knots[..order].fill(problem.domain.0);
        (order..end).for_each(|index| knots[index] = given[index].get());
        let interior = memory::copy(&knots[order..end])?;
        match problem.ends {
            Ends::Pinned(_) => check_determined(problem.x, &knots, order, problem.further_conditions())?,
            Ends::Periodic => {
                check_simple_knots(&knots, order)?;
                repeat_knots(&mut knots, self.degree, problem.precision.round);
                check_coverage(&Partition { knots, order, starts: Vec::new() }, problem.x.up_to(problem.x.len() - 1))?;
            }
        }
        Ok(interior)
    }

    fn earlier(&self, problem: &Problem) -> Result<Option<Earlier>> {
        let (Arguments { wrk, iwrk, .. }, knots) = (self.arguments, self.given_knots(problem)?);
        if knots.is_empty() {
            return Ok(None);
        }
        let count = knots.len() + 2 * self.degree + 2;
        // SAFETY: the contract of `new`. Both arrays have at least NEST elements, and nothing is written meanwhile.
        let (reals, integers) = unsafe { (unaligned_input("WRK", wrk, count)?, unaligned_input("IWRK", iwrk, count)?) };
        let natural = |index: usize| usize::try_from(integers[index].into_inner().into()).unwrap_or(0);
        let progress = Progress {
            polynomial: reals[count - 1].get(),
            previous: reals[count - 2].get(),
            batch: natural(count - 1),
        };
        Ok(Some(Earlier { inner_points: memory::collect((0..knots.len()).map(natural))?, knots, progress }))
    }

    /// Writes nothing unless all of it fits in the caller's precision. No input may still be borrowed.
    pub(super) fn deliver(&self, solution: &Solution) -> Coded {
        let Solution { knots, coefficients, residual, progress, .. } = solution;
        let (Arguments { n, t, c, fp, wrk, iwrk, .. }, partition) = (self.arguments, &knots.partition);
        let (count, each) = (partition.knots.len(), partition.coefficient_count());
        [coefficients, &[*residual][..]].into_iter().try_for_each(check_range::<R>)?;
        // SAFETY: the contract of `new`, with N at most NEST.
        unsafe {
            let all = coefficients.len() / each * count - partition.order;
            let (knots_out, coefficients_out) = (Output::new("T", t, count)?, Output::new("C", c, all)?);
            let (reals, integers) = (Output::new("WRK", wrk, count)?, Output::new("IWRK", iwrk, count)?);
            let (count_out, residual_out) = (Output::new("N", n, 1)?, Output::new("FP", fp, 1)?);
            reals.skip(count - 2).write(narrowed(&[progress.previous, progress.polynomial]));
            integers.fill(I::new(0));
            integers.write(knots.inner_points().map(I::from_count));
            integers.skip(count - 1).fill(I::from_count(progress.batch));
            knots_out.write(narrowed(&partition.knots));
            for (coordinate, coefficients) in coefficients.chunks(each).enumerate() {
                coefficients_out.skip(coordinate * count).write(narrowed(coefficients));
            }
            count_out.fill(I::from_count(count));
            residual_out.fill(R::narrow(*residual));
        }
        let off_target = |reason| Err(Failure::new(OFF_TARGET, Cause::Numerical(reason)));
        match solution.outcome {
            Outcome::OnTarget => Ok(SUCCESS),
            Outcome::Interpolating => Ok(INTERPOLATING),
            Outcome::Polynomial => Ok(POLYNOMIAL),
            Outcome::OutOfKnots => Err(Failure::new(NO_ROOM, Error::count("NEST", count, "is too small to reach S"))),
            Outcome::BelowScatter => off_target("S is below the scatter among points with the same X, which FP holds"),
            Outcome::Erratic => off_target("rounding errors keep FP from coming within 0.1% of S"),
        }
    }
}
