//! The smoothing spline of degree `2m - 1` as a filter.
//!
//! The state is the curve's value and its first `m - 1` derivatives. The `m`-th is white noise of
//! intensity 1, and a point is observed with the variance `penalty * sigma^2`. The smoothed mean is
//! then the spline (Wahba 1978), and nothing is divided by a gap between points. [`information`]
//! serves every case, and [`cubic`] the commonest one faster.

pub(crate) mod cubic;
pub(crate) mod information;
pub(crate) mod piece;
pub(crate) mod plain;
pub(crate) mod thinning;
pub(crate) mod turns;

use crate::number::Number;

/// The largest state, `m`, which is that of degree 11.
pub(crate) const MAX_STATES: usize = 6;

/// Evaluates `$body` with the constant `$size` equal to the size of the state.
macro_rules! with_states {
    ($states:expr, $size:ident => $body:expr) => {
        $crate::linalg::filter::with_states!($states, [1, 2, 3, 4, 5, 6], $size => $body)
    };
    ($states:expr, [$($each:literal),*], $size:ident => $body:expr) => {
        match $states {
            $($each => {
                const $size: usize = $each;
                $body
            })*
            _ => unreachable!("the options refuse any other degree"),
        }
    };
}
pub(crate) use with_states;

/// With a larger state, or without a CPU's own vectors, unrolling costs more to compile than its rare use is worth.
const MOST_UNROLLED: usize = 4;

/// Calls `body` with each index below `count`, which is at most `M`. If asked, and `M` is small, each gets
/// a copy of its own. The compiler leaves triangular loops rolled, and their arrays in memory.
#[inline(always)]
pub(crate) fn each<N: Number, const M: usize, const UNROLL: bool>(count: usize, mut body: impl FnMut(usize)) {
    macro_rules! copies {
        ($($index:literal)*) => { $(if const { $index < M } && $index < count { body($index) })* };
    }
    if const { UNROLL && N::IS_NATIVE_VECTOR && M <= MOST_UNROLLED } {
        copies!(0 1 2 3);
    } else {
        for index in 0..count {
            body(index);
        }
    }
}

/// Shorter gaps are lengthened, to keep their power `2m` a normal number.
#[inline(always)]
pub(crate) fn shortest_gap(states: usize) -> f64 {
    const SHORTEST: [f64; MAX_STATES] = [1e-50, 1e-50, 1e-33, 1e-25, 1e-20, 1e-17];
    SHORTEST[states - 1]
}

/// The gap between two neighbouring sites. `scale` is one over the signed range of the sites.
#[inline(always)]
pub(crate) fn gap(from: f64, to: f64, scale: f64, states: usize) -> f64 {
    ((to - from) * scale).max(shortest_gap(states))
}

/// The variance of a site at an end that has no datum, and only marks where the curve ends.
pub(crate) const UNOBSERVED: f64 = 1e300;

/// The elements of the state that are prescribed, at the left end and at the right.
pub(crate) type FixedEnds = [[Option<f64>; MAX_STATES]; 2];

pub(crate) const FREE_ENDS: FixedEnds = [[None; MAX_STATES]; 2];

/// Distinct sites as a filter sees them, with x in units of its range.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    /// `m`.
    pub states: usize,
    /// From each site to the next. A periodic chain has one more, back to the first.
    pub gaps: &'a [f64],
    /// Of the noise that is new at each site.
    pub variances: &'a [f64],
    /// For each gap, the factor by which the noise before it carries over. Empty if none does.
    pub carries: &'a [f64],
    pub ends: &'a FixedEnds,
}

impl<'a> Chain<'a> {
    /// With independent noise and free ends.
    pub(crate) fn new(states: usize, gaps: &'a [f64], variances: &'a [f64]) -> Self {
        Self { states, gaps, variances, carries: &[], ends: &FREE_ENDS }
    }

    pub(crate) fn is_periodic(self) -> bool {
        self.gaps.len() == self.variances.len()
    }

    pub(crate) fn end_conditions(self) -> usize {
        self.ends.as_flattened().iter().flatten().count()
    }

    /// Whether [`cubic`] serves.
    pub(crate) fn is_plain_cubic(self) -> bool {
        let ends_observed = self.variances[0].max(self.variances[self.variances.len() - 1]) < UNOBSERVED;
        self.states == 2
            && ends_observed
            && !self.is_periodic()
            && self.carries.is_empty()
            && self.end_conditions() == 0
    }

    /// The dimension of the curves without roughness, less the number of end conditions.
    pub(crate) fn unpenalised(self) -> f64 {
        if self.is_periodic() { 1.0 } else { self.states as f64 - self.end_conditions() as f64 }
    }
}
