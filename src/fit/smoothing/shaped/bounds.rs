//! A shape as linear bounds on B-spline coefficients: that the Bernstein coefficients of each part of
//! each interval have its sign.

use super::objective::Objective;
use super::pieces::{b_splines, taylor};
use super::shape::{MARGIN, Shape, shift, to_bernstein};
use crate::error::Result;
use crate::fit::points::Partition;
use crate::memory;
use crate::order::{known, with_order};

/// In units of the data's spread over the interval: a bound binds if it holds by less than the first,
/// and asks no more than the shape, to speak of, if the whole part lies within the second of it.
const BINDING: f64 = 1e-7;
const FLAT: f64 = 1e-5;

/// The same for the value, slope and curvature of a cubic whose sites weigh alike, on an interval that is not
/// wide. Cutting would move the curve by a small share of that room.
const FLAT_IF_NARROW: [f64; 3] = [3e-4, 1e-3, FLAT];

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

    /// Replaces the derivatives of a piece, and returns the signed derivative's Bernstein coefficients.
    #[inline(always)]
    fn coefficients(self, piece: &mut [f64]) -> &[f64] {
        // With each length known, the loops unroll.
        match self.derivative {
            0 => self.convert(piece),
            1 => self.convert(&mut piece[1..]),
            _ => self.convert(&mut piece[2..]),
        }
    }

    #[inline(always)]
    fn convert(self, own: &mut [f64]) -> &[f64] {
        own.iter_mut().for_each(|derivative| *derivative *= self.sign);
        if self.start > 0.0 {
            shift(own, self.start);
        }
        to_bernstein(own, self.width);
        own
    }

    /// How far the curve must be raised for rounding errors to leave no value below the floor.
    pub(super) fn lift(parts: &[Self], shape: Shape, partition: &Partition, coefficients: &[f64]) -> f64 {
        let shortfall = |part: &Self| {
            let own = &coefficients[part.interval..][..partition.order];
            let size = own.iter().fold(0.0, |size, c| c.abs().max(size));
            let mut piece = taylor(partition, part.interval, own);
            let least = part.coefficients(&mut piece[..own.len()]).iter().copied().fold(f64::INFINITY, f64::min);
            shape.floor + ROUNDING * size - least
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
            let mut piece = taylor(partition, part.interval, &coefficients[part.interval..]);
            let floor = if part.derivative == 0 { shape.floor } else { 0.0 };
            let mut room =
                part.coefficients(&mut piece[..partition.order]).iter().map(|value| (value - floor) / spread);
            let inner = (partition.order - part.derivative).saturating_sub(2);
            let binds = room.clone().skip(1).take(inner).any(|room| room < BINDING);
            let flat = if partition.order == 4 && objective.weighs_alike && !is_wide[part.interval] {
                FLAT_IF_NARROW[part.derivative]
            } else {
                FLAT
            };
            let cuts = if binds && (room.any(|room| room > flat) || (part.width == 1.0 && is_wide[part.interval])) {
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
        with_order!(partition.order, [4], ORDER => Self::with_order::<ORDER>(partition, shape, parts))
    }

    fn with_order<const ORDER: usize>(partition: &Partition, shape: Shape, parts: &[Part]) -> Result<Self> {
        let (Partition { knots, starts, .. }, order) = (partition, known::<ORDER>(partition.order));
        let (mut own, mut rows) = ([[0.0; ORDER]; ORDER], [[0.0; ORDER]; ORDER]);
        let mut this = Self { bounds: Vec::new(), rows: Vec::new(), order };
        for parts in parts.chunk_by(|a, b| a.interval == b.interval) {
            let first = parts[0].interval;
            b_splines(partition, first, &mut own);
            let share = (knots[first + order] - knots[first + order - 1]) / (knots[knots.len() - 1] - knots[0]);
            for part in parts {
                for column in 0..order {
                    let mut piece = own[column];
                    part.coefficients(&mut piece[..order])
                        .iter()
                        .zip(&mut rows)
                        .for_each(|(entry, row)| row[column] = *entry);
                }
                // Where parts join smoothly, the end coefficients lie between their neighbours.
                let degree = order - 1 - part.derivative;
                let lowest = usize::from(degree > 0 && (first, part.start) != (0, 0.0));
                let highest =
                    degree - usize::from(degree > 1 && (first + 2, part.start + part.width) != (starts.len(), 1.0));
                for row in rows[lowest..=highest].iter().map(|row| &row[..order]) {
                    memory::reserve(&mut this.rows, (this.bounds.len() + 1) * order)?;
                    this.rows.extend_from_slice(row);
                    let size: f64 = row.iter().map(|entry| entry.abs()).sum();
                    let least = [shape.floor + MARGIN * (1.0 + shape.floor.abs()), MARGIN * size, 0.0][part.derivative];
                    memory::push(
                        &mut this.bounds,
                        Bound { first, least, typical: [1.0, share, share * share][part.derivative] },
                    )?;
                }
            }
        }
        Ok(this)
    }

    #[inline(always)]
    pub(super) fn rows<const ORDER: usize>(&self) -> impl ExactSizeIterator<Item = (usize, &[f64])> {
        self.bounds.iter().map(|bound| bound.first).zip(self.rows.chunks_exact(known::<ORDER>(self.order)))
    }

    /// Adds each row times the coefficients to its sum.
    pub(super) fn apply<const ORDER: usize>(&self, coefficients: &[f64], sums: &mut [f64]) {
        for ((first, row), sum) in self.rows::<ORDER>().zip(sums) {
            *sum += row.iter().zip(&coefficients[first..][..row.len()]).map(|(entry, c)| entry * c).sum::<f64>();
        }
    }

    /// Adds up the rows, each times its factor.
    pub(super) fn apply_transposed<const ORDER: usize>(&self, factors: impl Iterator<Item = f64>, sums: &mut [f64]) {
        // The open sums stay in registers, since overlapping stores would make each row wait for the last.
        let (order, mut open, mut done) = (known::<ORDER>(self.order), [0.0; ORDER], 0);
        for ((first, row), factor) in self.rows::<ORDER>().zip(factors) {
            while done < first {
                sums[done] += open[..order].iter_mut().rev().fold(0.0, |later, sum| std::mem::replace(sum, later));
                done += 1;
            }
            (0..order).for_each(|place| open[place] += factor * row[place]);
        }
        sums[done..].iter_mut().zip(&open[..order]).for_each(|(sum, open)| *sum += open);
    }
}
