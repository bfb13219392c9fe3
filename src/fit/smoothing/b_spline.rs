//! Turns a curve's derivatives at the sites into a spline.

use crate::column::blocks;
use crate::error::{Result, representable};
use crate::fit::observations::Sites;
use crate::fit::points::Scaling;
use crate::linalg::filter::piece::FACTORIALS;
use crate::memory;
use crate::order::{known, with_order};
use crate::simd::{Kernel, Lanes, dispatch_narrow};
use crate::spline::polynomial::{Polynomial, recentre};
use crate::spline::{CubicDraft, Description, Parts, Sections, Spline};

/// A coefficient comes from its middle interval, unless another under it is so many times as long.
const FAR_LONGER: f64 = 4.0;

/// `derivatives` holds `order` for each site, in the chain's units.
#[derive(Clone, Copy)]
pub(super) struct Expansions<'a> {
    pub sites: &'a Sites,
    pub derivatives: &'a [f64],
    pub scaling: Scaling,
}

impl Expansions<'_> {
    fn order(self) -> usize {
        self.derivatives.len() / self.sites.x.len()
    }

    /// Every site, and each end `order` times.
    fn knots(self) -> Result<Vec<f64>> {
        let (x, degree) = (&self.sites.x, self.order() - 1);
        memory::collect((0..x.len() + 2 * degree).map(|index| x[index.saturating_sub(degree).min(x.len() - 1)]))
    }

    /// Each is the polar form of a piece at `degree` consecutive knots (de Boor and Fix): the sum of
    /// derivative `r` times `(degree - r)! / degree!` times the `r`-th symmetric function of the
    /// knots' distances. Those distances magnify the errors of a short piece's high derivatives.
    fn coefficients(self, knots: &[f64]) -> Result<Vec<f64>> {
        let (Sites { x, gaps, .. }, per_x) = (self.sites, 1.0 / self.sites.range);
        with_order!(self.order(), [6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            let degree = order - 1;
            memory::collect(knots[1..knots.len() - 1].windows(degree).enumerate().map(|(index, knots)| {
                let site = best_gap(gaps, index, degree);
                let symmetric = symmetric_functions::<CAPACITY>(knots.iter().map(|knot| (knot - x[site]) * per_x));
                let derivatives = &self.derivatives[site * order..][..order];
                let term = |r: usize| derivatives[r] * symmetric[r] * (FACTORIALS[degree - r] / FACTORIALS[degree]);
                // One distance is 0, and so is the last term.
                self.scaling.undo((0..degree).rev().map(term).sum())
            }))
        })
    }

    /// The pieces come from the derivatives, since differences of coefficients would blur them.
    pub(super) fn assemble(self, description: Description) -> Result<Spline> {
        if self.order() == 4 {
            let mut draft = CubicDraft::new(description, &self.sites.x, 1)?;
            dispatch_narrow(Cubic { expansions: self, draft: &mut draft })?;
            return draft.finish();
        }
        let knots = self.knots()?;
        let parts = Parts { knots: &knots, coefficients: &self.coefficients(&knots)?, description };
        let (per_x, per_y) = (1.0 / self.sites.range, 1.0 / self.scaling.factor);
        with_order!(self.order(), [6], CAPACITY => {
            let order = known::<CAPACITY>(self.order());
            parts.assemble_with(|piece, origin, unit, powers| {
                let (powers, derivatives) = (&mut powers[..order], &self.derivatives[piece * order..][..order]);
                (0..order).for_each(|power| powers[power] = derivatives[power] * (1.0 / FACTORIALS[power]));
                recentre(powers, (origin - self.sites.x[piece]) * per_x);
                let mut scale = 1.0;
                for power in 1..order {
                    scale *= unit * per_x;
                    powers[power] = powers[power] * scale * per_y;
                }
                powers[0] = self.scaling.undo(powers[0]);
            })
        })
    }
}

/// The same for the cubic, in loops that the compiler vectorises.
struct Cubic<'a, 'b> {
    expansions: Expansions<'a>,
    draft: &'a mut CubicDraft<'b>,
}

impl Kernel for Cubic<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> Result<()> {
        let Expansions { sites: Sites { x, range, .. }, derivatives, scaling } = self.expansions;
        let (states, per_x, per_y) = (derivatives.as_chunks::<4>().0, 1.0 / range, 1.0 / scaling.factor);
        let Sections { knots, coefficients, rows, .. } = self.draft.sections();
        let last = x.len() - 1;
        for ((coefficient, knots), &[value, slope, curvature, _]) in
            coefficients[1..].iter_mut().zip(knots[2..].windows(3)).zip(states)
        {
            let (before, after) = ((knots[0] - knots[1]) * per_x, (knots[2] - knots[1]) * per_x);
            *coefficient = scaling
                .undo(curvature * (before * after) * (1.0 / 6.0) + slope * (before + after) * (1.0 / 3.0) + value);
        }
        (coefficients[0], coefficients[last + 2]) = (scaling.undo(states[0][0]), scaling.undo(states[last][0]));
        for block in blocks(0..last) {
            let (x, states) = (&x[block.start..=block.end], &states[block.clone()]);
            let rows = &mut rows.as_chunks_mut::<6>().0[block];
            for ((row, ends), &[value, slope, curvature, third]) in rows.iter_mut().zip(x.windows(2)).zip(states) {
                let (origin, unit) = Polynomial::frame(ends[0], ends[1]);
                let (mut powers, scale) = ([value, slope, 0.5 * curvature, third * (1.0 / 6.0)], unit * per_x);
                recentre(&mut powers, (origin - ends[0]) * per_x);
                let [slope, second, third] =
                    [powers[1] * scale, powers[2] * (scale * scale), powers[3] * (scale * scale * scale)];
                *row = [origin, 1.0 / unit, scaling.undo(powers[0]), slope * per_y, second * per_y, third * per_y];
            }
            representable(rows.as_flattened())?;
        }
        Ok(())
    }
}

/// The gap from whose start to take coefficient `index`, on knots that repeat each end. Past the last
/// gap stands for the last site.
#[inline(always)]
pub(super) fn best_gap(gaps: &[f64], index: usize, degree: usize) -> usize {
    let middle = index.saturating_sub(degree / 2).min(gaps.len());
    if degree <= 3 {
        return middle;
    }
    let under = (index + 1).saturating_sub(degree)..index.min(gaps.len());
    let is_far_longer = |gap: &usize| gaps[*gap] > FAR_LONGER * gaps[middle.min(gaps.len() - 1)];
    under.filter(is_far_longer).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(middle)
}

/// The coefficients of the product of `1 + distance * u`.
#[inline(always)]
pub(super) fn symmetric_functions<const CAPACITY: usize>(distances: impl Iterator<Item = f64>) -> [f64; CAPACITY] {
    let mut symmetric = [0.0; CAPACITY];
    symmetric[0] = 1.0;
    for (count, distance) in distances.enumerate() {
        (1..count + 2).rev().for_each(|r| symmetric[r] += distance * symmetric[r - 1]);
    }
    symmetric
}
