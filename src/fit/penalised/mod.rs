//! The spline that minimises the residual plus `1 / p` times the weighted squares of the jumps in
//! its highest derivative (Dierckx, sections 4 and 5). No step here reads the data.

pub(crate) mod column;
mod layout;
mod likeliest;
mod unpenalised;

pub(crate) use layout::{Ends, Layout};
pub(crate) use likeliest::{PLAUSIBLE, Smoothed, is_plausible};
pub(crate) use unpenalised::Unpenalised;

use super::points::Partition;
use crate::error::Result;
use crate::linalg::{Band, Factor, Qr, dot};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};

/// For a bound on the condition that is pessimistic by two digits or more.
const WORST_CONDITION: f64 = 1e8;

/// The length that makes a jump independent of the units of x.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum JumpUnit {
    /// The geometric mean of the two intervals beside the knot, as in Dierckx's program of 1975.
    Local,
    /// The mean of all intervals, as in FITPACK.
    Mean,
}

pub(crate) struct Penalised<'a> {
    pub fit: &'a Unpenalised,
    /// One row of `width` entries for each interior knot, with its first unknown and its number.
    jumps: Vec<f64>,
    starts: Vec<(usize, usize)>,
    width: usize,
    normal: Option<NormalForm<'a>>,
}

/// The terms of `(A + B / p) shift = B c / p`, where `c` is the unpenalised solution.
struct NormalForm<'a> {
    data: &'a Band,
    penalty: Band,
    sides: Vec<f64>,
    /// Below this, the penalty's rounding errors would swamp the data.
    least_p: f64,
}

/// The solution for one `p`, in scaled units.
pub(crate) struct Iterate {
    pub unknowns: Vec<f64>,
    pub residual: f64,
    pub factor: Factor,
    /// `targets - U c` for the data.
    departure: Vec<f64>,
}

/// The factor of the penalised problem, its solution `c`, and the departure.
type Solved = (Factor, Vec<f64>, Vec<f64>);

impl<'a> Penalised<'a> {
    /// There is at least one interior knot.
    pub(crate) fn new(partition: &Partition, fit: &'a Unpenalised, unit: JumpUnit) -> Result<Self> {
        let (Partition { knots, order, .. }, layout) = (partition, &fit.layout);
        let (count, width) = (partition.coefficient_count(), layout.width(order + 1));
        let starts = layout.starts(count - order, order + 1)?;
        let density = (count + 1 - order) as f64 / (knots[count] - knots[order - 1]);
        let mut jumps = memory::zeros(starts.len() * width)?;
        with_order!(order + 1, [4, 5, 7], LEN => {
            let (mut row, len) = ([0.0; LEN], known::<LEN>(order + 1));
            for (folded, &(start, first)) in jumps.chunks_exact_mut(width).zip(&starts) {
                jump_row(&knots[first..][..2 * len - 1], (unit == JumpUnit::Mean).then_some(density), &mut row[..len]);
                layout.fold_row((start, first), &row[..len], folded);
            }
        });
        let mut this = Self { fit, jumps, starts, width, normal: None };
        if let Some((data, condition)) = &fit.normal {
            this.normal = Some(
                with_order!(width, [4, 5, 7], WIDTH => this.normal_form(data, *condition, known::<WIDTH>(width)))?,
            );
        }
        Ok(this)
    }

    #[inline(always)]
    fn normal_form(&self, data: &'a Band, condition: f64, width: usize) -> Result<NormalForm<'a>> {
        let size = data.size();
        let (mut penalty, mut sides) = (Band::zeros(size, width)?, memory::zeros(self.fit.unknowns.len())?);
        for (row, &(start, _)) in self.jumps.chunks_exact(width).zip(&self.starts) {
            penalty.add_outer_product(start, row, 1.0);
            for at in (0..self.fit.columns).map(|column| column * size + start) {
                let jump = dot(row, &self.fit.unknowns[at..][..width]);
                sides[at..][..width].iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * jump);
            }
        }
        let dominance = (0..size).map(|index| penalty.row(index)[0] / data.row(index)[0]).fold(0.0, f64::max);
        Ok(NormalForm { data, penalty, sides, least_p: dominance * condition / WORST_CONDITION })
    }

    pub(crate) fn solve(&self, p: f64) -> Result<Iterate> {
        let (factor, unknowns, departure) = match self.by_cholesky(p)? {
            Some(solution) => solution,
            None => self.by_rotations(p)?,
        };
        let added: f64 = departure.chunks(factor.size()).map(|column| self.fit.factor.weighted_squares(column)).sum();
        Ok(Iterate { unknowns, residual: self.fit.residual + added, factor, departure })
    }

    /// The derivative of the residual with respect to `ln p` (equation 5.18).
    pub(crate) fn rate(&self, iterate: &Iterate) -> Result<f64> {
        let mut pull = memory::copy(&iterate.departure)?;
        let of_column = |column: &mut [f64]| {
            self.fit.factor.multiply_transposed(column);
            -2.0 * iterate.factor.forward(column)
        };
        Ok(pull.chunks_mut(iterate.factor.size()).map(of_column).sum())
    }

    /// For each interior knot, what the least-squares residual would gain without it: the square of its
    /// jump over that jump's variance.
    pub(crate) fn gains(&self) -> Result<Vec<f64>> {
        let (inverse, mut gains) =
            (self.solve(f64::INFINITY)?.factor.inverse_band()?, memory::zeros(self.starts.len())?);
        for (row, &(start, knot)) in self.jumps.chunks_exact(self.width).zip(&self.starts) {
            let squares: f64 =
                self.fit.unknowns.chunks(inverse.size()).map(|column| dot(row, &column[start..]).powi(2)).sum();
            gains[knot] = squares / Band::quadratic_form(inverse.entries(), self.width, start, row);
        }
        Ok(gains)
    }

    /// The sum of the weighted jumps' squares.
    fn roughness(&self, unknowns: &[f64]) -> f64 {
        let of_column = |column: &[f64]| -> f64 {
            let rows = self.jumps.chunks_exact(self.width).zip(&self.starts);
            rows.map(|(row, &(start, _))| dot(row, &column[start..]).powi(2)).sum()
        };
        unknowns.chunks(self.fit.factor.size()).map(of_column).sum()
    }

    /// Like `by_rotations`, where that is accurate.
    fn by_cholesky(&self, p: f64) -> Result<Option<Solved>> {
        let Some(form) = self.normal.as_ref().filter(|form| p > form.least_p) else { return Ok(None) };
        let weight = 1.0 / p;
        let Ok(factor) = Factor::cholesky(form.data.plus(weight, &form.penalty)?) else { return Ok(None) };
        let mut shift = memory::collect(form.sides.iter().map(|side| side * weight))?;
        shift.chunks_mut(factor.size()).for_each(|column| factor.solve(column));
        let unknowns = memory::collect(self.fit.unknowns.iter().zip(&shift).map(|(c, shift)| c - shift))?;
        shift.chunks_mut(factor.size()).for_each(|column| self.fit.factor.multiply(column));
        Ok(Some((factor, unknowns, shift)))
    }

    fn by_rotations(&self, p: f64) -> Result<Solved> {
        let (Unpenalised { factor, targets, columns, .. }, size) = (self.fit, self.fit.factor.size());
        let (mut qr, mut scratch) = (Qr::new(size, self.width, *columns)?, memory::zeros(self.width + columns)?);
        with_order!(self.width, [4, 5, 7], WIDTH => {
            let (row, sides) = scratch.split_at_mut(known::<WIDTH>(self.width));
            let mut jumps = self.jumps.chunks_exact(row.len()).zip(&self.starts).peekable();
            for index in 0..size {
                // Padded, so that it ends no earlier than the jumps before it.
                let len = row.len().min(size - index);
                row.fill(0.0);
                factor.unit_row(index, row);
                sides.iter_mut().enumerate().for_each(|(column, side)| *side = targets[column * size + index]);
                qr.add_row(index, &mut row[..len], sides, factor.pivot(index));
                while let Some((jump, _)) = jumps.next_if(|(_, (start, _))| *start == index) {
                    row.copy_from_slice(jump);
                    sides.fill(0.0);
                    qr.add_row(index, row, sides, 1.0 / p);
                }
            }
        });
        let unknowns = qr.solutions()?;
        let mut departure = memory::copy(&unknowns)?;
        departure.chunks_mut(size).for_each(|column| factor.multiply(column));
        departure.iter_mut().zip(targets).for_each(|(fitted, target)| *fitted = target - *fitted);
        Ok((qr.factor, unknowns, departure))
    }
}

/// The jumps at the middle one of `knots` (equation 4.4, without its `k!`), with x multiplied by
/// `scale`, or else in the local unit.
#[inline(always)]
fn jump_row(knots: &[f64], scale: Option<f64>, row: &mut [f64]) {
    let order = row.len() - 1;
    let centre = knots[order];
    let scale =
        scale.unwrap_or_else(|| 1.0 / ((centre - knots[order - 1]).sqrt() * (knots[order + 1] - centre).sqrt()));
    let mut distances = [0.0; 2 * ANY_ORDER];
    for index in 0..order {
        (distances[index], distances[order + index]) =
            ((centre - knots[index]) * scale, (centre - knots[order + 1 + index]) * scale);
    }
    for index in 0..=order {
        row[index] =
            (knots[index + order] - knots[index]) * scale / distances[index..][..order].iter().product::<f64>();
    }
}
