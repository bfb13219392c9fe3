//! Both filters for a chain with independent noise and free ends, split into the gains, which do not
//! depend on the data, and their effect on any number of columns.

use super::cubic::{Covariance, Gain, Mean};
use super::information::Information;
use super::turns::Turns;
use crate::number::Number;

pub(crate) trait PlainFilter<N: Number> {
    /// What one step does to any column.
    type Gain;
    /// What a column's values so far say about the state.
    type Column: Copy;

    /// `vague` is the weight of the derivatives, of which nothing is known yet.
    fn after_one_point(penalty: N, variance: f64, vague: f64) -> Self;
    fn first_column(value: N) -> Self::Column;

    /// Crosses the first gap, if that takes a step of its own kind. Its surprise has no precision.
    #[inline(always)]
    fn open(&mut self, _gap: f64, _variance: f64) -> Option<Self::Gain> {
        None
    }

    /// Crosses a gap, to a site with this variance.
    fn step(&mut self, gap: f64, variance: f64) -> Self::Gain;

    /// Returns the surprise: the value less its prediction.
    fn read(gain: &Self::Gain, column: &mut Self::Column, value: f64) -> N;

    /// One over the variance of the surprise.
    fn precision(gain: &Self::Gain) -> N;
}

pub(crate) struct CubicFilter<N> {
    penalty: N,
    covariance: Covariance<N>,
}

impl<N: Number> PlainFilter<N> for CubicFilter<N> {
    /// With the gap.
    type Gain = (Gain<N>, f64);
    type Column = Mean<N>;

    #[inline(always)]
    fn after_one_point(penalty: N, variance: f64, _: f64) -> Self {
        Self { penalty, covariance: Covariance::after_one_point(penalty.scaled(variance)) }
    }

    #[inline(always)]
    fn first_column(value: N) -> Mean<N> {
        Mean { level: value, slope: value.constant(0.0) }
    }

    #[inline(always)]
    fn open(&mut self, gap: f64, variance: f64) -> Option<Self::Gain> {
        Some((self.covariance.observe(gap, self.penalty.scaled(variance), 0.0).0, gap))
    }

    #[inline(always)]
    fn step(&mut self, gap: f64, variance: f64) -> Self::Gain {
        (self.covariance.observe(gap, self.penalty.scaled(variance), 1.0).0, gap)
    }

    #[inline(always)]
    fn read((gain, gap): &Self::Gain, column: &mut Mean<N>, value: f64) -> N {
        column.observe(*gap, gain, value)
    }

    #[inline(always)]
    fn precision((gain, _): &Self::Gain) -> N {
        gain.precision
    }
}

#[derive(Clone, Copy)]
pub(crate) struct TriangleFilter<N, const M: usize> {
    /// The weight of a variance of 1.
    unit: N,
    information: Information<N, M>,
}

impl<N: Number, const M: usize> PlainFilter<N> for TriangleFilter<N, M> {
    type Gain = Turns<N, M>;
    /// The targets of the state's equations.
    type Column = [N; M];

    #[inline(always)]
    fn after_one_point(penalty: N, variance: f64, vague: f64) -> Self {
        let unit = penalty.reciprocal();
        Self { unit, information: Information::after_one_point(unit.scaled(1.0 / variance), vague) }
    }

    #[inline(always)]
    fn first_column(value: N) -> [N; M] {
        let mut targets = [value.constant(0.0); M];
        targets[0] = value;
        targets
    }

    #[inline(always)]
    fn step(&mut self, gap: f64, variance: f64) -> Turns<N, M> {
        self.information.plain_step(gap, self.unit.scaled(1.0 / variance), |_, _| ())
    }

    #[inline(always)]
    fn read(turns: &Turns<N, M>, column: &mut [N; M], value: f64) -> N {
        turns.apply(column, turns.precision().constant(value)).1
    }

    #[inline(always)]
    fn precision(turns: &Turns<N, M>) -> N {
        turns.precision()
    }
}
