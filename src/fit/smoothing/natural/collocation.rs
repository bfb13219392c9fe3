//! The basis at the sites, which takes coefficients to values and back.
//!
//! The band is totally positive, so elimination without pivots is stable.

use super::NaturalSpline;
use crate::error::Result;
use crate::linalg::filter::{MAX_STATES, with_states};
use crate::memory;
use crate::spline::basis;
use std::ops::Range;

/// Arrays of values and of coefficients hold all the columns' first elements, then their second ones, and so on.
pub(super) struct Collocation {
    states: usize,
    count: usize,
    /// For each site, the `2m - 1` functions that are centred nearest to it.
    band: Vec<f64>,
}

impl Collocation {
    pub(super) fn new(states: usize, sites: &[f64]) -> Result<Self> {
        let (count, order) = (sites.len(), 2 * states);
        let mut band = memory::zeros(count.saturating_mul(order - 1))?;
        for (site, row) in band.chunks_exact_mut(order - 1).enumerate() {
            match sites.get((site + 1).wrapping_sub(order)..site + 1 + order) {
                Some(window) => with_states!(states, M => {
                    let mut values = [0.0; 2 * MAX_STATES];
                    basis::values(&window[..4 * M], sites[site], 1.0, &mut values[..2 * M]);
                    row.copy_from_slice(&values[..2 * M - 1]);
                }),
                None => near_end(states, sites, site, row)?,
            }
        }
        Ok(Self { states, count, band })
    }

    /// The functions that are not 0 at a site.
    fn reach(&self, site: usize) -> Range<usize> {
        (site + 1).saturating_sub(self.states)..self.count.min(site + self.states)
    }

    fn place(&self, site: usize, function: usize) -> usize {
        site * (2 * self.states - 2) + function + self.states - 1
    }

    /// The largest difference between the splines and the values. NaN counts as infinite.
    pub(super) fn largest_miss(&self, coefficients: &[f64], values: &[f64]) -> f64 {
        let (width, mut largest) = (values.len() / self.count, 0.0);
        for (site, row) in values.chunks_exact(width).enumerate() {
            for (column, value) in row.iter().enumerate() {
                let term = |function| self.band[self.place(site, function)] * coefficients[function * width + column];
                let miss = (self.reach(site).map(term).sum::<f64>() - value).abs();
                largest = if miss.is_nan() { f64::INFINITY } else { miss.max(largest) };
            }
        }
        largest
    }

    /// Replaces values by the coefficients of their interpolants.
    pub(super) fn solve(mut self, values: &mut [f64]) {
        let width = values.len() / self.count;
        for site in 0..self.count {
            let (end, pivot) = (self.reach(site).end, self.place(site, site));
            let inverse = 1.0 / self.band[pivot];
            self.band[pivot] = inverse;
            let (own, later) = values[site * width..].split_at_mut(width);
            for (below, row) in (site + 1..end).zip(later.chunks_exact_mut(width)) {
                let first = self.place(below, site);
                let factor = self.band[first] * inverse;
                for shift in 1..end - site {
                    self.band[first + shift] -= factor * self.band[pivot + shift];
                }
                row.iter_mut().zip(&*own).for_each(|(value, own)| *value -= factor * own);
            }
        }
        for site in (0..self.count).rev() {
            let (own, later) = values[site * width..].split_at_mut(width);
            let row = &self.band[self.place(site, site)..][..self.reach(site).end - site];
            for (entry, solved) in row[1..].iter().zip(later.chunks_exact(width)) {
                own.iter_mut().zip(solved).for_each(|(value, solved)| *value -= entry * solved);
            }
            own.iter_mut().for_each(|value| *value *= row[0]);
        }
    }
}

/// One row of the band, from splines that each have one coefficient of 1.
fn near_end(states: usize, sites: &[f64], site: usize, row: &mut [f64]) -> Result<()> {
    let first = (site + 1).saturating_sub(2 * states);
    let sites = &sites[first..sites.len().min(site + 1 + 2 * states)];
    for (place, entry) in row.iter_mut().enumerate() {
        let mut coefficients = [0.0; 4 * MAX_STATES];
        if let Some(own) = coefficients[..sites.len()].get_mut((site + 1 + place - first).wrapping_sub(states)) {
            *own = 1.0;
            let function = NaturalSpline { sites, coefficients: &coefficients[..sites.len()], states };
            *entry = function.derivative(site + 1 - first, 0, sites[site - first])?;
        }
    }
    Ok(())
}
