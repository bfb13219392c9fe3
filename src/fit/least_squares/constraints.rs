//! Linear conditions at the ends of a spline, each of which eliminates a coefficient
//! (Nielsen, section 5.1), as a period does.

use super::periodic;
use crate::error::{Cause, Result, representable};
use crate::fit::End;
use crate::fit::points::{Ordinates, Partition};
use crate::linalg::Qr;
use crate::memory;
use crate::order::ANY_ORDER;
use crate::spline::basis;

/// The sum of `weights[j]` times derivative `j` at `end` equals `target`.
pub(crate) struct Constraint {
    pub end: End,
    pub weights: [f64; ANY_ORDER],
    pub target: f64,
}

/// Coefficient `index` is the sum of `terms[slot]` times the coefficient in that slot, plus a constant.
struct Substitution {
    slot: usize,
    terms: [f64; 2 * ANY_ORDER],
    /// One for each column of y.
    constants: Vec<f64>,
}

/// Only the `order` coefficients at each end take part. Those are numbered by slot.
pub(super) struct Elimination {
    count: usize,
    order: usize,
    substitutions: Vec<Substitution>,
    /// The number of conditions at the left and at the right.
    pub at_ends: [usize; 2],
    /// For a periodic spline, the number of coefficients after which they repeat.
    cycle: Option<usize>,
}

impl Elimination {
    pub(super) fn new(
        partition: &Partition,
        constraints: &[Constraint],
        y: &[Ordinates],
        cycle: Option<usize>,
    ) -> Result<Self> {
        let (count, order) = (partition.coefficient_count(), partition.order);
        let mut this =
            Self { count, order, substitutions: memory::with_capacity(constraints.len())?, at_ends: [0; 2], cycle };
        for constraint in constraints {
            let (first, first_slot) =
                if constraint.end == End::Left { (0, 0) } else { (count - order, this.slots() - order) };
            let window = basis::window(&partition.knots, first, order);
            let x = if constraint.end == End::Left { window[order - 1] } else { window[order] };
            let mut terms = [0.0; 2 * ANY_ORDER];
            for (derivative, &weight) in constraint.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                let values = basis::derivatives(window, x, derivative, 1.0);
                terms[first_slot..].iter_mut().zip(&values[..order]).for_each(|(term, value)| *term += weight * value);
            }
            representable(&terms)?;
            let constant =
                |y: &Ordinates| (constraint.weights[0] * y.scaling.offset - constraint.target) * y.scaling.factor;
            this.add(terms, memory::collect(y.iter().map(constant))?, constraint.end)?;
        }
        Ok(this)
    }

    /// One step of Gauss-Jordan elimination, for the equation `terms . c + constants = 0`.
    fn add(&mut self, terms: [f64; 2 * ANY_ORDER], constants: Vec<f64>, end: End) -> Result<()> {
        let largest = |terms: &[f64]| terms.iter().fold(0.0, |largest: f64, term| largest.max(term.abs()));
        let mut new = Substitution { slot: 0, terms, constants };
        self.substitutions.iter().for_each(|earlier| new.substitute(earlier));
        let size = largest(&new.terms);
        if size <= 1e-14 * largest(&terms) {
            return Err(Cause::Argument("an end condition", "repeats or contradicts the others").into());
        }
        // The outermost coefficient, unless dividing by it would cost many digits.
        let mut usable = (0..self.slots()).filter(|&slot| new.terms[slot].abs() >= 1e-5 * size);
        new.slot = if end == End::Left { usable.next() } else { usable.next_back() }.unwrap_or(0);
        let pivot = std::mem::take(&mut new.terms[new.slot]);
        new.terms.iter_mut().chain(&mut new.constants).for_each(|value| *value /= -pivot);
        self.substitutions.iter_mut().for_each(|earlier| earlier.substitute(&new));
        self.substitutions.push(new);
        self.at_ends[end as usize] += 1;
        Ok(())
    }

    fn slots(&self) -> usize {
        self.count.min(2 * self.order)
    }

    fn index(&self, slot: usize) -> usize {
        if slot < self.order { slot } else { slot + self.count - self.slots() }
    }

    fn substitution(&self, index: usize) -> Option<&Substitution> {
        self.substitutions.iter().find(|it| self.index(it.slot) == index)
    }

    pub(super) fn unknowns(&self) -> usize {
        self.cycle.unwrap_or(self.count - self.substitutions.len())
    }

    /// Whether the conditions alone decide the value at the left end, and at the right.
    pub(super) fn fixed_values(&self) -> [bool; 2] {
        [0, self.count - 1].map(|index| self.expansion(index).next().is_none())
    }

    /// The unknowns that coefficient `index` is made from, with their factors.
    pub(super) fn expansion(&self, index: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let substitution = self.substitution(index);
        let terms = substitution.map_or(&[][..], |it| &it.terms[..self.slots()]);
        let others =
            terms.iter().enumerate().filter(|(_, term)| **term != 0.0).map(|(slot, &term)| (self.index(slot), term));
        let unknown = |index: usize| match self.cycle {
            Some(cycle) => periodic::unknown(index, cycle),
            None => index - self.substitutions.iter().filter(|it| self.index(it.slot) < index).count(),
        };
        others
            .chain(substitution.is_none().then_some((index, 1.0)))
            .map(move |(index, factor)| (unknown(index), factor))
    }

    pub(super) fn constant(&self, index: usize, side: usize) -> f64 {
        self.substitution(index).map_or(0.0, |it| it.constants[side])
    }

    /// The same least-squares problem in the remaining unknowns.
    pub(super) fn apply(&self, full: Qr) -> Result<Qr> {
        if self.unknowns() == self.count {
            return Ok(full);
        }
        let window = |row: usize| row..self.count.min(row + self.order);
        let mut rows = memory::collect(0..self.count)?;
        if let Some(cycle) = self.cycle {
            rows.sort_unstable_by_key(|&row| (window(row).map(|index| periodic::unknown(index, cycle)).max(), row));
        }
        let spans = || {
            rows.iter().scan(0, |end: &mut usize, &row| {
                let mut start = usize::MAX;
                for (unknown, _) in window(row).flat_map(|index| self.expansion(index)) {
                    (start, *end) = (start.min(unknown), (*end).max(unknown + 1));
                }
                Some(start.min(*end)..*end)
            })
        };
        let width = spans().map(|span| span.len()).fold(1, usize::max);
        let side_count = full.residuals.len();
        let mut reduced = Qr::new(self.unknowns(), width, side_count)?;
        let (mut row, mut sides, mut buffer) = (memory::zeros(width)?, memory::zeros(side_count)?, [0.0; ANY_ORDER]);
        reduced.residuals.copy_from_slice(&full.residuals);
        for (&number, span) in rows.iter().zip(spans()) {
            row.fill(0.0);
            sides.copy_from_slice(&full.targets[number * side_count..][..side_count]);
            for (index, &entry) in window(number).zip(&*full.factor.unit_row(number, &mut buffer)) {
                self.expansion(index).for_each(|(unknown, factor)| row[unknown - span.start] += entry * factor);
                sides.iter_mut().enumerate().for_each(|(side, value)| *value -= entry * self.constant(index, side));
            }
            reduced.add_row(span.start, &mut row[..span.len()], &mut sides, full.factor.pivot(number));
        }
        Ok(reduced)
    }
}

impl Substitution {
    fn substitute(&mut self, other: &Self) {
        let factor = std::mem::take(&mut self.terms[other.slot]);
        let ours = self.terms.iter_mut().chain(&mut self.constants);
        ours.zip(other.terms.iter().chain(&other.constants)).for_each(|(ours, theirs)| *ours += factor * theirs);
    }
}
