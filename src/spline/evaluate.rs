//! Evaluates a spline, or one of its derivatives, at many points.

use super::header::Count;
use super::polynomial::{Polynomial, falling_factorial};
use super::table::{GROUP, Table};
use super::{Outside, View};
use crate::column::BLOCK;
use crate::error::{Cause, Error, Result, finite, representable};
use crate::number::Number;
use crate::order::{known, with_order};
use crate::parallel;
use crate::simd::{Kernel, Lanes, dispatch};

/// Fewer points than this do not repay the start of a thread.
const POINTS_PER_THREAD: usize = 32_768;

impl View<'_> {
    /// `x` and `out` are equally long. Each result depends on its own point alone, bit for bit.
    pub(crate) fn evaluate(&self, derivative: usize, x: &[f64], out: &mut [f64], threads: usize) -> Result<()> {
        let work = |(x, out)| if self.evaluate_share(derivative, x, out) { Ok(()) } else { Err(Error::overflow()) };
        let outcome = match threads.min(x.len() / POINTS_PER_THREAD) {
            0 | 1 => work((x, out)),
            shares => {
                let share = x.len().div_ceil(shares);
                parallel::try_for_each(x.chunks(share).zip(out.chunks_mut(share)), shares, work)
            }
        };
        if outcome.is_err() {
            for (index, &x) in x.iter().enumerate() {
                self.admit(("x", index), x)?;
            }
        }
        outcome
    }

    /// Returns whether every result is finite.
    fn evaluate_share(&self, derivative: usize, x: &[f64], out: &mut [f64]) -> bool {
        let is_tame = derivative < self.count(Count::Tame);
        let run = |x: &[f64], out: &mut [f64]| {
            with_order!(self.table.order, [2, 3, 4, 5, 6], CAPACITY => {
                dispatch(Evaluation::<CAPACITY> { table: &self.table, derivative, is_tame, x, out })
            })
        };
        if self.outside != Outside::Periodic {
            return run(x, out);
        }
        let mut wrapped = [0.0; BLOCK];
        x.chunks(BLOCK).zip(out.chunks_mut(BLOCK)).all(|(x, out)| {
            wrapped.iter_mut().zip(x).for_each(|(wrapped, &x)| *wrapped = self.wrap(x).0);
            run(&wrapped[..x.len()], out)
        })
    }

    /// Refuses a point at which the spline is not defined.
    pub(super) fn admit(&self, place: impl Into<crate::error::Place>, x: f64) -> Result<()> {
        let (place, (lower, upper)) = (place.into(), self.table.domain());
        finite(place, x)?;
        if self.outside == Outside::Error && !(lower..=upper).contains(&x) {
            return Err(Cause::Outside { place, value: x, lower, upper }.into());
        }
        Ok(())
    }

    /// The point of the domain that is a whole number of periods before `x`, and that number.
    #[inline]
    pub(super) fn wrap(&self, x: f64) -> (f64, f64) {
        let (lower, upper) = self.table.domain();
        if (lower..=upper).contains(&x) {
            return (x, 0.0);
        }
        let phase = (x - lower).rem_euclid(upper - lower);
        ((lower + phase).clamp(lower, upper), ((x - lower - phase) / (upper - lower)).round())
    }
}

struct Evaluation<'a, const CAPACITY: usize> {
    table: &'a Table<'a>,
    derivative: usize,
    /// Whether no result within the domain can overflow.
    is_tame: bool,
    x: &'a [f64],
    out: &'a mut [f64],
}

impl<const CAPACITY: usize> Kernel for Evaluation<'_, CAPACITY> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> bool {
        // A copy for plain values, in which everything to do with derivatives folds away.
        if self.derivative == 0 {
            self.sweep(zero, 0)
        } else {
            let derivative = self.derivative;
            self.sweep(zero, derivative)
        }
    }
}

impl<const CAPACITY: usize> Evaluation<'_, CAPACITY> {
    #[inline(always)]
    fn sweep<L: Lanes>(self, zero: L, derivative: usize) -> bool {
        let Self { table, is_tame, mut x, mut out, .. } = self;
        let rule = Rule::<CAPACITY>::new(table.order, derivative);
        // Zero times a result is NaN exactly when the result is not finite.
        let mut poison = zero;
        // Sorted points leave a piece within one short group. Longer ones suit random points.
        let mut group = L::LEN;
        while x.len() >= L::LEN {
            let len = group.min(x.len() - x.len() % L::LEN);
            let piece = rule.scattered(table, &x[..len], &mut out[..len], &mut poison);
            let run = rule.within_piece(table, piece, &x[len..], &mut out[len..], zero);
            let is_safe = is_tame && (1..=table.inner_pieces()).contains(&piece);
            if !is_safe && representable(&out[len..len + run]).is_err() {
                return false;
            }
            group = if run > 0 { L::LEN } else { GROUP.min(2 * group) };
            (x, out) = (&x[len + run..], &mut out[len + run..]);
        }
        for (&x, out) in x.iter().zip(out) {
            let Polynomial { origin, scale, coefficients } = table.polynomial(table.locate(x));
            *out = rule.apply(x, origin, scale, &rule.terms(0.0, coefficients));
            poison = poison.shifted(0.0 * x + 0.0 * *out);
        }
        poison.sum() == 0.0
    }
}

/// Horner's rule for one derivative. It is not fused, so that a single point rounds alike without any
/// choice of instruction set.
struct Rule<const CAPACITY: usize> {
    order: usize,
    derivative: usize,
    factors: [f64; CAPACITY],
}

impl<const CAPACITY: usize> Rule<CAPACITY> {
    #[inline(always)]
    fn new(order: usize, derivative: usize) -> Self {
        let order = known::<CAPACITY>(order);
        let mut factors = [0.0; CAPACITY];
        for power in derivative..order {
            factors[power] = falling_factorial(power, derivative);
        }
        Self { order, derivative, factors }
    }

    #[inline(always)]
    fn terms<N: Number>(&self, like: N, coefficients: &[f64]) -> [N; CAPACITY] {
        let mut terms = [like; CAPACITY];
        for power in 0..self.order {
            terms[power] = like.constant(coefficients[power] * self.factors[power]);
        }
        terms
    }

    /// `terms` are the coefficients times `factors`.
    #[inline(always)]
    fn apply<N: Number>(&self, x: N, origin: N, scale: N, terms: &[N; CAPACITY]) -> N {
        let local = (x - origin) * scale;
        let mut sum = terms[self.order - 1];
        for power in (0..self.order - 1).rev() {
            if power >= self.derivative {
                sum = sum * local + terms[power];
            }
        }
        for power in 0..self.order - 1 {
            if power < self.derivative {
                sum = sum * scale;
            }
        }
        sum
    }

    /// Evaluates whole vectors for as long as they stay in `piece`, and returns the points done.
    #[inline(always)]
    fn within_piece<L: Lanes>(&self, table: &Table, piece: usize, x: &[f64], out: &mut [f64], zero: L) -> usize {
        let (lower, upper) = (zero.constant(table.edges[piece]), zero.constant(table.edges[piece + 1]));
        if x.len() < L::LEN || !zero.load(x).within(lower, upper) {
            return 0;
        }
        let polynomial = table.polynomial(piece);
        let (origin, scale) = (zero.constant(polynomial.origin), zero.constant(polynomial.scale));
        let (terms, mut done) = (self.terms(zero, polynomial.coefficients), 0);
        for (x, out) in x.chunks_exact(L::LEN).zip(out.chunks_exact_mut(L::LEN)) {
            let x = zero.load(x);
            if !x.within(lower, upper) {
                break;
            }
            self.apply(x, origin, scale, &terms).store(out);
            done += L::LEN;
        }
        done
    }

    /// Evaluates whole vectors, up to [`GROUP`] points, each in its own piece. Returns the piece of the last.
    #[inline(always)]
    fn scattered<L: Lanes>(&self, table: &Table, x: &[f64], out: &mut [f64], poison: &mut L) -> usize {
        let (zero, stride, grid) = (poison.constant(0.0), self.order + 2, table.grid);
        let (mut pieces, mut crowded) = ([0u32; GROUP], 0u64);
        for (x, pieces) in x.chunks_exact(L::LEN).zip(pieces.chunks_exact_mut(L::LEN)) {
            let lanes = zero.load(x);
            *poison = lanes.times_plus(zero, *poison);
            let positions = grid.position(lanes.max_or(zero.constant(grid.lower)).min(zero.constant(grid.upper)));
            let buckets = positions.bits_above(grid.bias, grid.shift);
            for lane in 0..L::LEN {
                let (piece, is_crowded) = table.glance(buckets.lanes()[lane].to_bits() as usize, x[lane]);
                (pieces[lane], crowded) = (piece as u32, 2 * crowded + u64::from(is_crowded));
            }
        }
        if crowded != 0 {
            table.settle(crowded, x, &mut pieces);
        }
        let vectors = x.chunks_exact(L::LEN).zip(out.chunks_exact_mut(L::LEN));
        for ((x, out), pieces) in vectors.zip(pieces.chunks_exact(L::LEN)) {
            let mut rows = [&table.rows[..stride]; 8];
            for lane in 0..L::LEN {
                let start = pieces[lane] as usize * stride;
                rows[lane] = &table.rows[start..start + stride];
            }
            let origin = zero.gather(
                #[inline(always)]
                |lane| rows[lane][0],
            );
            let scale = zero.gather(
                #[inline(always)]
                |lane| rows[lane][1],
            );
            let mut terms = [zero; CAPACITY];
            for power in 0..self.order {
                terms[power] = zero
                    .gather(
                        #[inline(always)]
                        |lane| rows[lane][2 + power],
                    )
                    .scaled(self.factors[power]);
            }
            let result = self.apply(zero.load(x), origin, scale, &terms);
            *poison = result.times_plus(zero, *poison);
            result.store(out);
        }
        pieces[x.len() - 1] as usize
    }
}
