//! A shape as linear bounds on B-spline coefficients: that the Bernstein coefficients of each part of
//! each interval have its sign.

use super::objective::Objective;
use super::shape::{MARGIN, Shape, Taylor, bernstein, shifted};
use crate::error::Result;
use crate::fit::points::Partition;
use crate::linalg::filter::MAX_STATES;
use crate::memory;
use crate::spline::{basis, local};

/// In units of the data's spread over the interval: a bound binds if it holds by less than the first,
/// and asks no more than the shape, to speak of, if the whole part lies within the second of it.
const BINDING: f64 = 1e-7;
const FLAT: f64 = 1e-5;

/// The error of a value, relative to the coefficients around it.
const ROUNDING: f64 = 2e-13;

/// A part is cut into so many. Their ends stay exact in binary.
const CUTS: u8 = 4;

/// A stretch of an interval, in units of its width, on which one derivative keeps its sign.
#[derive(Clone, Copy)]
pub(super) struct Part {
    interval: usize,
    derivative: usize,
    sign: f64,
    start: f64,
    width: f64,
}

/// The derivatives of a piece at the start of its interval, in units of its width.
fn taylor(partition: &Partition, interval: usize, coefficients: &[f64]) -> Taylor {
    let (order, window) = (partition.order, basis::window(&partition.knots, interval, partition.order));
    let (start, width) = (window[order - 1], window[order] - window[order - 1]);
    std::array::from_fn(|r| {
        if r < order { local::derivative(window, &coefficients[..order], r, start, width) } else { 0.0 }
    })
}

impl Part {
    pub(super) fn whole_intervals(partition: &Partition, shape: Shape) -> Result<Vec<Self>> {
        let mut parts = Vec::new();
        for interval in 0..partition.starts.len() - 1 {
            for (derivative, sign) in shape.bounded() {
                memory::push(&mut parts, Self { interval, derivative, sign, start: 0.0, width: 1.0 })?;
            }
        }
        Ok(parts)
    }

    /// The signed derivative's Bernstein coefficients, for a piece with these derivatives.
    fn coefficients(self, piece: &[f64]) -> impl Iterator<Item = f64> + Clone + use<> {
        let (own, len) = (shifted(&piece[self.derivative..], self.start), piece.len() - self.derivative);
        (0..len).map(move |index| self.sign * bernstein(&own[..len], self.width, index))
    }

    /// How far the curve must be raised for rounding errors to leave no value below the floor.
    pub(super) fn lift(parts: &[Self], shape: Shape, partition: &Partition, coefficients: &[f64]) -> f64 {
        let shortfall = |part: &Self| {
            let own = &coefficients[part.interval..][..partition.order];
            let size = own.iter().fold(0.0, |size, c| c.abs().max(size));
            let piece = taylor(partition, part.interval, own);
            shape.floor + ROUNDING * size - part.coefficients(&piece[..own.len()]).fold(f64::INFINITY, f64::min)
        };
        parts.iter().filter(|part| part.derivative == 0).map(shortfall).fold(0.0, f64::max)
    }

    /// Cuts the parts in which the curve is held back by more than its shape. A wide interval on which
    /// it lies flat against its bound is cut once, in case it would rather ripple.
    pub(super) fn refined(
        parts: &[Self],
        shape: Shape,
        objective: &Objective,
        coefficients: &[f64],
    ) -> Result<Vec<Self>> {
        let (Objective { partition, is_wide, spread, .. }, mut refined) = (objective, Vec::new());
        for &part in parts {
            let piece = taylor(partition, part.interval, &coefficients[part.interval..]);
            let floor = if part.derivative == 0 { shape.floor } else { 0.0 };
            let mut room = part.coefficients(&piece[..partition.order]).map(|value| (value - floor) / spread);
            let inner = (partition.order - part.derivative).saturating_sub(2);
            let binds = room.clone().skip(1).take(inner).any(|room| room < BINDING);
            let cuts = if binds && (room.any(|room| room > FLAT) || (part.width == 1.0 && is_wide[part.interval])) {
                CUTS
            } else {
                1
            };
            let width = part.width / f64::from(cuts);
            (0..cuts).try_for_each(|cut| {
                memory::push(&mut refined, Self { start: part.start + f64::from(cut) * width, width, ..part })
            })?;
        }
        Ok(refined)
    }
}

/// `row . coefficients[first..] >= least`.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub first: usize,
    pub least: f64,
    /// About what the left side would be for a curve that varies by 1 over the whole range.
    pub typical: f64,
}

/// In order of their first column.
pub(super) struct Bounds {
    pub bounds: Vec<Bound>,
    rows: Vec<f64>,
    order: usize,
}

impl Bounds {
    pub(super) fn new(partition: &Partition, shape: Shape, parts: &[Part]) -> Result<Self> {
        let (Partition { knots, order, starts }, mut rows) = (partition, [[0.0; 2 * MAX_STATES]; 2 * MAX_STATES]);
        let (order, mut this) = (*order, Self { bounds: Vec::new(), rows: Vec::new(), order: *order });
        for parts in parts.chunk_by(|a, b| a.interval == b.interval) {
            let (first, mut b_splines) = (parts[0].interval, rows);
            for index in 0..order {
                b_splines[index] = taylor(
                    partition,
                    first,
                    &std::array::from_fn::<_, { 2 * MAX_STATES }, _>(|other| f64::from(other == index)),
                );
            }
            let share = (knots[first + order] - knots[first + order - 1]) / (knots[knots.len() - 1] - knots[0]);
            for part in parts {
                for (column, b_spline) in b_splines[..order].iter().enumerate() {
                    part.coefficients(&b_spline[..order]).zip(&mut rows).for_each(|(entry, row)| row[column] = entry);
                }
                // Where parts join smoothly, the end coefficients lie between their neighbours.
                let degree = order - 1 - part.derivative;
                let lowest = usize::from(degree > 0 && (first, part.start) != (0, 0.0));
                let highest =
                    degree - usize::from(degree > 1 && (first + 2, part.start + part.width) != (starts.len(), 1.0));
                for row in rows[lowest..=highest].iter().map(|row| &row[..order]) {
                    row.iter().try_for_each(|&entry| memory::push(&mut this.rows, entry))?;
                    let size: f64 = row.iter().map(|entry| entry.abs()).sum();
                    let least = [shape.floor + MARGIN * (1.0 + shape.floor.abs()), MARGIN * size, 0.0][part.derivative];
                    memory::push(
                        &mut this.bounds,
                        Bound { first, least, typical: share.powi(part.derivative as i32) },
                    )?;
                }
            }
        }
        Ok(this)
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = (&Bound, &[f64])> {
        self.bounds.iter().zip(self.rows.chunks_exact(self.order))
    }

    /// Each row times the coefficients.
    pub(super) fn apply<'a>(&'a self, coefficients: &'a [f64]) -> impl ExactSizeIterator<Item = f64> {
        self.rows().map(|(bound, row)| row.iter().zip(&coefficients[bound.first..]).map(|(entry, c)| entry * c).sum())
    }
}
