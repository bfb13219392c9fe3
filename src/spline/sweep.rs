//! Evaluates a spline straight from its knots and coefficients, with no table and no allocation.
//!
//! Sorted points are taken a knot interval at a time, in vectors. Only the knots near the points are read.

use super::knots::first_active;
use super::{basis, local};
use crate::column::Column;
use crate::memory::Stored;
use crate::order::{ANY_ORDER, MAX_DEGREE, known, with_order};
use crate::simd::{Kernel, Lanes, dispatch, least_step};

/// Fewer points in an interval do not repay a vector.
const SHORTEST_RUN: usize = 3;

/// What is given for a point outside the spline's interval.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beyond {
    /// The result of the first or last piece.
    Extended,
    /// The result at the nearer end.
    Clamped,
    Zero,
}

/// The spline's interval is not empty, and `derivative` is below the order. A result is not finite if
/// anything that it depends on is not, or if the knots near it are out of order.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a, S> {
    pub knots: &'a [S],
    pub coefficients: &'a [S],
    pub derivative: usize,
    pub beyond: Beyond,
}

impl<S: Stored> Sweep<'_, S> {
    #[inline(always)]
    fn order(&self) -> usize {
        self.knots.len() - self.coefficients.len()
    }

    #[inline(always)]
    fn domain(&self) -> (f64, f64) {
        (self.knots[self.order() - 1].get(), self.knots[self.coefficients.len()].get())
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: f64) -> f64 {
        self.at_with(x, |x| first_active(self.knots, self.order(), x))
    }

    #[inline(always)]
    fn at_with(&self, mut x: f64, locate: impl FnOnce(f64) -> usize) -> f64 {
        let (lower, upper) = self.domain();
        if !(lower <= x && x <= upper) {
            match self.beyond {
                _ if x.is_nan() => return x,
                Beyond::Zero => return 0.0,
                Beyond::Clamped => x = if x < lower { lower } else { upper },
                Beyond::Extended => {}
            }
        }
        let first = locate(x);
        with_order!(self.order(), [4], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let (window, coefficients) = (basis::window(self.knots, first, order), &self.coefficients[first..][..order]);
            if local::is_proper(window) { local::derivative(window, coefficients, self.derivative, x, 1.0) } else { f64::NAN }
        })
    }

    /// Tries the piece of the point before, and the next one, before it searches.
    #[inline(always)]
    fn locate(&self, first: &mut usize, x: f64) -> usize {
        let order = self.order();
        let holds = |&it: &usize| {
            it + order <= self.coefficients.len()
                && self.knots[it + order - 1].get() <= x
                && x < self.knots[it + order].get()
        };
        *first = [*first, *first + 1].into_iter().find(holds).unwrap_or_else(|| first_active(self.knots, order, x));
        *first
    }

    /// Replaces each point by its result.
    pub(crate) fn replace(&self, mut points: &mut [f64]) {
        let (order, (lower, upper), mut first) = (self.order(), self.domain(), 0);
        let has_runs = order <= MAX_DEGREE + 1 && least_step(Column::Double(points)) >= 0.0;
        while let Some(&x) = points.first() {
            let mut run = 1;
            if has_runs && (lower..upper).contains(&x) {
                let end = self.knots[self.locate(&mut first, x) + order].get();
                run = Column::Double(points).seek(SHORTEST_RUN, |x| x < end).max(1);
            }
            let done;
            (done, points) = points.split_at_mut(run);
            if run >= SHORTEST_RUN {
                self.replace_run(first, done);
            } else {
                done.iter_mut().for_each(|point| *point = self.at_with(*point, |x| self.locate(&mut first, x)));
            }
        }
    }

    fn replace_run(&self, first: usize, points: &mut [f64]) {
        let (order, derivative) = (self.order(), self.derivative);
        let window = basis::window(self.knots, first, order);
        if !local::is_proper(window) {
            return points.fill(f64::NAN);
        }
        let mut coefficients = [0.0; ANY_ORDER];
        coefficients.iter_mut().zip(&self.coefficients[first..][..order]).for_each(|(own, given)| *own = given.get());
        local::differentiate(window, &mut coefficients[..order], derivative);
        let order = order - derivative;
        with_order!(order, [1, 2, 3, 4, 5, 6], CAPACITY => {
            let mut knots = [[0.0; CAPACITY]; 2];
            knots.as_flattened_mut().iter_mut().zip(&window[derivative..][..2 * order]).for_each(|(own, given)| *own = given.get());
            dispatch(Run::<CAPACITY> { order, knots, coefficients: std::array::from_fn(|index| coefficients[index]), points })
        });
    }
}

/// Points of one knot interval. The knots are a copy that no store can reach, so that their
/// reciprocals are worked out only once.
struct Run<'a, const CAPACITY: usize> {
    order: usize,
    knots: [[f64; CAPACITY]; 2],
    coefficients: [f64; CAPACITY],
    points: &'a mut [f64],
}

impl<const CAPACITY: usize> Kernel for Run<'_, CAPACITY> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { order, knots, coefficients, points } = self;
        let order = known::<CAPACITY>(order);
        let mut vectors = points.chunks_exact_mut(L::LEN);
        macro_rules! value {
            ($x:expr) => {{
                let mut values = [zero; CAPACITY];
                basis::values(&knots.as_flattened()[..2 * order], $x, zero.constant(1.0), &mut values[..order]);
                let mut sum = values[0].scaled(coefficients[0]);
                for index in 1..order {
                    sum = values[index].scaled_plus(coefficients[index], sum);
                }
                sum
            }};
        }
        for points in &mut vectors {
            value!(zero.load(points)).store(points);
        }
        if let rest @ &mut [x, ..] = vectors.into_remainder() {
            let values = value!(zero.load_padded(rest, x));
            rest.iter_mut().zip(values.lanes()).for_each(|(point, value)| *point = *value);
        }
    }
}
