//! How far the normal equations can be trusted, and a fit on given knots by them where they can.

use super::normal::NormalEquations;
use super::residual;
use crate::column::{BLOCK, Column};
use crate::error::Result;
use crate::fit::points::{Ordinates, Partition, Weights};
use crate::linalg::{Factor, Qr};
use crate::memory;

/// Normal equations that give a result, and not just the next knots, must leave it twelve digits.
pub(crate) const RESULT_CONDITION: f64 = 1e4;

/// What cancellation may add to a residual, relative to it, before it is measured against the data.
pub(crate) const CANCELLED_RESIDUAL: f64 = 1e-10;

/// The infinity norm of the inverse, after scaling to a unit diagonal. The matrix is totally
/// positive, so its inverse has a chequerboard of signs, and one solve gives that norm exactly.
/// With a period it is an estimate.
pub(crate) fn condition(diagonal: &[f64], factor: &Factor, sign: impl Fn(usize) -> f64) -> Result<f64> {
    let mut probe = memory::collect(diagonal.iter().map(|entry| entry.sqrt()))?;
    probe.iter_mut().enumerate().for_each(|(index, value)| *value *= sign(index));
    factor.solve(&mut probe);
    let squares = probe.iter().zip(diagonal).map(|(value, entry)| entry * value * value);
    // NaN counts as the worst.
    let capped = squares.map(|square| if square < f64::MAX { square } else { f64::MAX });
    Ok(capped.fold(0.0, |largest, square| if square > largest { square } else { largest }).sqrt())
}

/// A bound on the error of a residual that is `sum_of_squares` less what the solutions, end to end, explain.
pub(crate) fn cancellation(diagonal: &[f64], solutions: &[f64], sum_of_squares: f64, points: usize) -> f64 {
    let of_column = |column: &[f64]| column.iter().zip(diagonal).map(|(c, entry)| entry * c * c).sum::<f64>();
    let terms = sum_of_squares + solutions.chunks(diagonal.len().max(1)).map(of_column).sum::<f64>();
    4.0 * f64::EPSILON * (points as f64).sqrt() * terms
}

/// What an orthogonal factorisation would give, if the normal equations are quicker and about as accurate.
/// Every coefficient is then determined. Neither the choice nor a column's result depends on the other columns.
pub(super) fn reduction(partition: &Partition, x: Column, weights: &Weights, y: &[Ordinates]) -> Result<Option<Qr>> {
    // Fewer points seldom pass the test below, and with more the orthogonal way is quick too.
    let count = partition.coefficient_count();
    if !(count + count / 2..BLOCK * (partition.starts.len() - 1)).contains(&x.len()) || weights.are_stiff() {
        return Ok(None);
    }
    let Some(first) = y.first() else { return Ok(None) };
    let Some(NormalEquations { matrix, sides, sum_of_squares }) = NormalEquations::new(partition, x, weights, first)?
    else {
        return Ok(None);
    };
    let diagonal = matrix.diagonal()?;
    let Ok(factor) = Factor::cholesky(matrix) else { return Ok(None) };
    if condition(&diagonal, &factor, |index| if index % 2 == 0 { 1.0 } else { -1.0 })? >= RESULT_CONDITION {
        return Ok(None);
    }
    let (mut targets, mut residuals) = (memory::zeros(count.saturating_mul(y.len()))?, memory::with_capacity(y.len())?);
    let mut at_hand = Some((sides, sum_of_squares));
    for (column, own) in y.iter().enumerate() {
        if at_hand.is_none() {
            at_hand = NormalEquations::new(partition, x, weights, own)?.map(|it| (it.sides, it.sum_of_squares));
        }
        let Some((mut solution, sum_of_squares)) = at_hand.take() else { return Ok(None) };
        let residual = sum_of_squares - factor.forward(&mut solution);
        targets.chunks_exact_mut(y.len()).zip(&solution).for_each(|(row, &target)| row[column] = target);
        factor.backward(&mut solution);
        let has_cancelled = cancellation(&diagonal, &solution, sum_of_squares, x.len()) > CANCELLED_RESIDUAL * residual;
        residuals.push(if has_cancelled { residual::measure(partition, x, weights, own, &solution) } else { residual });
    }
    Ok(Some(Qr { factor, targets, residuals }))
}
