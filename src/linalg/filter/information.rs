//! A square-root information filter: what the points so far say about the state, as a triangle of
//! weighted equations. Every step is a rotation, so weights may differ by any factor.

use super::piece::{pushes, taylor_terms};
use super::turns::Turns;
use super::{Chain, MAX_STATES, each};
use crate::number::{Number, Turn};

/// Weights that stand for no knowledge, and for a constraint. Every point's lies far between them.
const UNKNOWN: f64 = 1e-290;
const CERTAIN: f64 = 1e270;

/// `state . z + border . theta = target`, where `theta` is the state at the first site.
#[derive(Clone, Copy)]
pub(crate) struct Equation<N, const M: usize> {
    pub state: [N; M],
    pub border: [N; M],
    pub target: N,
    pub weight: N,
}

/// The equation for one of a gap's bends, whose own coefficient is 1. Its state is the one from
/// before the Taylor shift, pushed by the bends up to this one.
#[derive(Clone, Copy)]
pub(crate) struct Bend<N, const M: usize> {
    pub equation: Equation<N, M>,
    /// The coefficient of the level after the gap.
    pub after: N,
}

/// Observes `before * (the level before a gap) + after * (the level after it)`.
#[derive(Clone, Copy)]
pub(crate) struct Reading<N> {
    pub before: f64,
    pub after: f64,
    pub value: f64,
    pub weight: N,
}

/// What becomes of the state at the first site.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Forgotten,
    /// It stays, as the unknown `theta`.
    Remembered,
    /// The same, and the state's level is measured from `theta[0]`, so that closing the period
    /// cancels no digits.
    Periodic,
}

#[derive(Clone, Copy)]
pub(crate) struct Information<N, const M: usize> {
    /// Two unit upper triangles: for `z`, and for `theta` alone.
    pub on_state: [Equation<N, M>; M],
    pub on_border: [Equation<N, M>; M],
    /// The weighted sum of squares that no choice of the unknowns removes.
    pub misfit: N,
    pub start: Start,
}

impl<N: Number, const M: usize> Equation<N, M> {
    #[inline(always)]
    fn empty(weight: N) -> Self {
        let zero = weight.constant(0.0);
        Self { state: [zero; M], border: [zero; M], target: zero, weight }
    }

    /// Takes in `other`, whose coefficient of this equation's own unknown is `leading`, and leaves
    /// it without that unknown. The two slices of columns are the ones in use.
    #[inline(always)]
    fn absorb(&mut self, other: &mut Self, leading: N, state_from: usize, border_from: usize) -> Turn<N> {
        let turn = N::turn(self.weight, leading, other.weight);
        for column in state_from..M {
            turn.apply(&mut self.state[column], &mut other.state[column]);
        }
        for column in border_from..M {
            turn.apply(&mut self.border[column], &mut other.border[column]);
        }
        turn.apply(&mut self.target, &mut other.target);
        (self.weight, other.weight) = (turn.pivot, turn.weight);
        turn
    }
}

/// An equation's coefficient of a bend. The state before the bend is the state after it, less `bend * push`.
#[inline(always)]
fn on_bend<N: Number>(state: &[N], push: &[f64]) -> N {
    let mut sum = state[0].scaled(-push[0]);
    for column in 1..state.len() {
        sum = state[column].scaled_plus(-push[column], sum);
    }
    sum
}

/// Rewrites the coefficients of a state for the state `gap` further on. Those before `first` are 0.
#[inline(always)]
pub(crate) fn shift<N: Number, const M: usize>(coefficients: &mut [N; M], first: usize, gap: f64) {
    let back = taylor_terms::<M>(-gap);
    for column in (first + 1..M).rev() {
        for earlier in first..column {
            coefficients[column] = coefficients[earlier].scaled_plus(back[column - earlier], coefficients[column]);
        }
    }
}

impl<N: Number, const M: usize> Information<N, M> {
    /// Before any point is read. `like` is any number of the type.
    #[inline(always)]
    pub(crate) fn new(like: N, start: Start) -> Self {
        let empty = Equation::empty(like.constant(UNKNOWN));
        let mut this = Self { on_state: [empty; M], on_border: [empty; M], misfit: like.constant(0.0), start };
        for index in 0..M {
            this.on_state[index].state[index] = like.constant(1.0);
            this.on_border[index].border[index] = like.constant(1.0);
            if start != Start::Forgotten {
                this.on_state[index].weight = like.constant(CERTAIN);
                this.on_state[index].border[index] = like.constant(-f64::from(index > 0 || start != Start::Periodic));
            }
        }
        this
    }

    /// After the first site of a chain with free ends, without its value. The derivatives have the weight `vague`.
    #[inline(always)]
    pub(crate) fn after_one_point(weight: N, vague: f64) -> Self {
        let mut this = Self::new(weight, Start::Forgotten);
        for index in 0..M {
            this.on_state[index].weight = if index == 0 { weight } else { weight.constant(vague) };
        }
        this
    }

    /// The first column of the border that is in use.
    #[inline(always)]
    fn border_from(&self) -> usize {
        if self.start == Start::Forgotten { M } else { 0 }
    }

    #[inline(always)]
    fn add<const UNROLL: bool>(&mut self, mut equation: Equation<N, M>, border_from: usize) -> [Turn<N>; M] {
        let mut turns = [Turn::idle(equation.weight); M];
        each::<N, M, UNROLL>(
            M,
            #[inline(always)]
            |index| {
                let leading = equation.state[index];
                turns[index] = self.on_state[index].absorb(&mut equation, leading, index + 1, border_from);
            },
        );
        self.add_on_border(equation, border_from);
        turns
    }

    #[inline(always)]
    fn add_on_border(&mut self, mut equation: Equation<N, M>, border_from: usize) {
        if border_from < M {
            for index in 0..M {
                let leading = equation.border[index];
                self.on_border[index].absorb(&mut equation, leading, M, index + 1);
            }
        }
        self.misfit = (equation.weight * equation.target).times_plus(equation.target, self.misfit);
    }

    #[inline(always)]
    fn equation_of(&self, level: f64, reading: Reading<N>) -> Equation<N, M> {
        let mut equation = Equation::empty(reading.weight);
        equation.state[0] = reading.weight.constant(level);
        equation.target = reading.weight.constant(reading.value);
        if self.start == Start::Periodic {
            equation.border[0] = reading.weight.constant(reading.before + reading.after);
        }
        equation
    }

    /// Observes the level at the current site.
    pub(crate) fn read(&mut self, value: f64, weight: N) {
        self.add::<false>(
            self.equation_of(1.0, Reading { before: 0.0, after: 1.0, value, weight }),
            self.border_from(),
        );
    }

    /// Prescribes elements of the current state.
    pub(crate) fn fix(&mut self, state: &[Option<f64>; MAX_STATES]) {
        for (index, value) in state[..M].iter().enumerate() {
            if let Some(value) = *value {
                let mut equation = Equation::empty(self.misfit.constant(CERTAIN));
                (equation.state[index], equation.target) = (self.misfit.constant(1.0), self.misfit.constant(value));
                self.add::<false>(equation, self.border_from());
            }
        }
    }

    /// Crosses a gap and takes in a reading. Each bend is eliminated in turn, from the last equation
    /// upwards so that the triangle stays one, and is handed to `keep`.
    #[inline(always)]
    pub(crate) fn step(&mut self, gap: f64, reading: Reading<N>, keep: impl FnMut(usize, &Bend<N, M>)) {
        self.cross::<false>(gap, reading, self.border_from(), keep);
    }

    /// The same after [`Self::after_one_point`], with independent noise. The data are left to the result.
    #[inline(always)]
    pub(crate) fn plain_step(&mut self, gap: f64, weight: N, keep: impl FnMut(usize, &Bend<N, M>)) -> Turns<N, M> {
        self.cross::<true>(gap, Reading { before: 0.0, after: 1.0, value: 0.0, weight }, M, keep)
    }

    #[inline(always)]
    fn cross<const UNROLL: bool>(
        &mut self,
        gap: f64,
        reading: Reading<N>,
        border_from: usize,
        mut keep: impl FnMut(usize, &Bend<N, M>),
    ) -> Turns<N, M> {
        let (pushes, zero) = (pushes::<M>(gap), self.misfit.constant(0.0));
        let mut bends = [[Turn::idle(zero); M]; M];
        let mut observed = self.equation_of(reading.before, reading);
        each::<N, M, UNROLL>(
            M,
            #[inline(always)]
            |j| {
                let mut bend = Bend { equation: Equation::empty(zero.constant(gap / (2 * j + 1) as f64)), after: zero };
                each::<N, M, UNROLL>(
                    M - j,
                    #[inline(always)]
                    |done| {
                        let index = M - j - 1 - done;
                        let equation = &mut self.on_state[index];
                        let leading = on_bend(&equation.state[index..M - j], &pushes[j][index..]);
                        let turn = bend.equation.absorb(equation, leading, index + 1, border_from);
                        (bend.equation.state[index], bends[j][index]) = (turn.taken, turn);
                    },
                );
                if reading.before != 0.0 {
                    let leading = on_bend(&observed.state[..M - j], &pushes[j]);
                    bend.after =
                        bend.equation.absorb(&mut observed, leading, 0, border_from).taken.scaled(reading.after);
                }
                keep(j, &bend);
            },
        );
        for index in 0..M {
            shift(&mut self.on_state[index].state, index, gap);
            for column in border_from..M {
                self.on_state[index].border[column] = self.on_state[index].border[column].flushed();
            }
        }
        if reading.before != 0.0 {
            shift(&mut observed.state, 0, gap);
        }
        observed.state[0] = observed.state[0].shifted(reading.after);
        Turns { bends, reading: self.add::<UNROLL>(observed, border_from) }
    }

    /// After the last site: applies the end conditions, or identifies the state with the first one.
    pub(crate) fn finish(&mut self, chain: Chain) {
        if self.start != Start::Periodic {
            return self.fix(&chain.ends[1]);
        }
        for mut equation in self.on_state {
            for column in 1..M {
                equation.border[column] = equation.border[column] + equation.state[column];
            }
            self.add_on_border(equation, 0);
        }
    }

    /// The equations that are left when the filter has finished.
    pub(crate) fn final_equations(&self) -> &[Equation<N, M>; M] {
        if self.start == Start::Periodic { &self.on_border } else { &self.on_state }
    }
}

impl Chain<'_> {
    /// The filter after the first site. `unit` is the weight of a variance of 1.
    pub(crate) fn begin<N: Number, const M: usize>(self, first: f64, unit: N, remember: bool) -> Information<N, M> {
        let open = if remember { Start::Remembered } else { Start::Forgotten };
        let mut filter = Information::new(unit, if self.is_periodic() { Start::Periodic } else { open });
        filter.fix(&self.ends[0]);
        filter.read(first, unit.scaled(1.0 / self.variances[0]));
        filter
    }

    /// The reading that ends gap number `step`: the datum, less what carries over from the one
    /// before. It has no weight at the end of a period. Missing `values` count as 0.
    #[inline(always)]
    pub(crate) fn reading<N: Number>(self, step: usize, values: &[f64], unit: N) -> Reading<N> {
        let before = -self.carries.get(step).copied().unwrap_or(0.0);
        let value = values.get(step + 1).map_or(0.0, |value| value + before * values[step]);
        let weight = unit.scaled(self.variances.get(step + 1).map_or(0.0, |variance| 1.0 / variance));
        Reading { before, after: 1.0, value, weight }
    }
}
