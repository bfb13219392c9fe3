//! The posterior of one gap, from a filter that has come from each end.

use super::functional::{Carried, Functional, Rated, ZERO};
use crate::linalg::filter::information::{Bend, Equation, Information, Start};
use crate::linalg::filter::piece::alternating;
use crate::number::Number;

/// The unknowns are the state after the gap, the one at the left end and the one at the right.
type Row<const M: usize> = [[Rated; M]; 3];

/// A unit upper triangle of equations in the first `size` unknowns. Each diagonal holds its weight.
pub(super) struct Triangle<const M: usize> {
    rows: [[Row<M>; M]; 3],
    size: usize,
}

impl<const M: usize> Triangle<M> {
    /// `unknowns` counts the states that take part.
    pub(super) fn new(filter: &Information<Rated, M>, unknowns: usize) -> Self {
        let mut this = Self { rows: [[[[ZERO; M]; 3]; M]; 3], size: unknowns * M };
        let blank = Information::new(ZERO, Start::Forgotten).on_border;
        for (block, equations) in [&filter.on_state, &filter.on_border, &blank].into_iter().enumerate() {
            for (index, equation) in equations.iter().enumerate() {
                let row = &mut this.rows[block][index];
                if block < 2 {
                    (row[0], row[1]) = (equation.state, equation.border);
                }
                row[block][index] = equation.weight;
            }
        }
        this
    }

    /// Takes an equation of the filter that came the other way, whose odd derivatives have the other
    /// sign. Its border is the last state that takes part.
    fn add_mirrored(&mut self, equation: &Equation<Rated, M>) {
        let mirrored = |factors: [Rated; M]| std::array::from_fn(|index| factors[index].scaled(alternating(index)));
        let (mut row, mut weight): (Row<M>, _) = ([[ZERO; M]; 3], equation.weight);
        row[self.size / M - 1] = mirrored(equation.border);
        row[0] = mirrored(equation.state);
        let row = &mut row.as_flattened_mut()[..self.size];
        for (index, stored) in self.rows.as_flattened_mut()[..self.size].iter_mut().enumerate() {
            if row[index].value != 0.0 {
                let stored = stored.as_flattened_mut();
                let turn = Rated::turn(stored[index], row[index], weight);
                (index + 1..self.size).for_each(|column| turn.apply(&mut stored[column], &mut row[column]));
                (stored[index], weight) = (turn.pivot, turn.weight);
            }
        }
    }

    /// The whole variance, and the parts of it that the states at the two ends would explain.
    pub(super) fn variance(&self, carried: Carried<M>) -> (Rated, [f64; 2]) {
        let (mut total, mut by_ends, mut row) =
            (carried.variance, [0.0; 3], [carried.state, carried.border, [ZERO; M]]);
        let row = row.as_flattened_mut();
        for (index, stored) in self.rows.as_flattened()[..self.size].iter().enumerate() {
            let (factor, stored) = (row[index], stored.as_flattened());
            let part = factor * (factor * stored[index].reciprocal());
            total = total + part;
            by_ends[index / M] += part.value;
            (index + 1..self.size).for_each(|column| row[column] = row[column] - factor * stored[column]);
        }
        (total, [by_ends[1], by_ends[2]])
    }
}

pub(super) struct Joint<const M: usize> {
    pub gap: f64,
    bends: [Bend<Rated, M>; M],
    triangle: Triangle<M>,
    periodic: bool,
}

impl<const M: usize> Joint<M> {
    /// Both filters stand at the site after the gap, which `forward` has crossed with these bends.
    pub(super) fn new(
        gap: f64,
        bends: [Bend<Rated, M>; M],
        forward: &Information<Rated, M>,
        backward: &Information<Rated, M>,
    ) -> Self {
        let unknowns = match forward.start {
            Start::Forgotten => 1,
            Start::Periodic => 2,
            Start::Remembered => 3,
        };
        let mut triangle = Triangle::new(forward, unknowns);
        let on_border = if unknowns > 1 { &backward.on_border[..] } else { &[] };
        backward.on_state.iter().chain(on_border).for_each(|equation| triangle.add_mirrored(equation));
        Self { gap, bends, triangle, periodic: forward.start == Start::Periodic }
    }

    /// The whole variance, and the parts of it that the states at the two ends would explain.
    pub(super) fn variance(&self, functional: &Functional<M>) -> (Rated, [f64; 2]) {
        let mut carried = Carried::NONE;
        carried.cross(functional, self.gap, &self.bends, self.periodic);
        let (total, by_ends) = self.triangle.variance(carried);
        (total, if self.periodic { [0.0; 2] } else { by_ends })
    }
}
