//! Writes a spline's [block](super::storage).

use super::grid::Grid;
use super::header::{self, Count, HEADER_LEN, Header, set_count};
use super::polynomial::Polynomial;
use super::uncertainty::Uncertainty;
use super::{MAX_KNOTS, Outside, Report, Spline, basis, local, table};
use crate::column::{BLOCK, Column};
use crate::error::{Error, Result, representable};
use crate::memory;
use crate::order::{HIGHEST_LOW_ORDER, known, with_order};
use crate::simd::{Extent, least_step};

/// Below this, a coefficient times the powers of a piece's scale leaves room for every factorial and sum.
const TAME: f64 = 1e250;

/// What a spline holds besides its curve.
#[derive(Clone, Copy)]
pub(crate) struct Description<'a> {
    pub outside: Outside,
    pub report: Option<Report>,
    /// The number of points that the fit was given, and the indices of the report's outliers.
    pub given: usize,
    pub outliers: &'a [usize],
    pub uncertainty: Option<Uncertainty<'a>>,
}

/// A block whose curve is still to be written.
pub(crate) struct Draft(Vec<f64>);

/// The curve in a [`Draft`].
pub(crate) struct Sections<'a> {
    pub knots: &'a mut [f64],
    pub coefficients: &'a mut [f64],
    /// For each piece of the domain: its left end, and a row of its origin, its scale and its powers.
    pub lefts: &'a mut [f64],
    pub rows: &'a mut [f64],
}

impl Description<'_> {
    pub(crate) fn draft(self, order: usize, knot_count: usize, pieces: usize) -> Result<Draft> {
        let Self { outside, report, given, outliers, uncertainty } = self;
        if pieces > MAX_KNOTS {
            return Err(Error::count("the number of pieces", pieces, "is above the limit of 1e9"));
        }
        let mut end = HEADER_LEN;
        let ends = [
            (Count::Coefficients, knot_count),
            (Count::Edges, knot_count - order),
            // A spare edge lets the search look two ahead.
            (Count::Rows, pieces + 4),
            (Count::Buckets, (pieces + 2).saturating_mul(order + 2)),
            (Count::Rest, Grid::table_len(pieces).div_ceil(2)),
            (Count::Words, outliers.len() + uncertainty.as_ref().map_or(0, Uncertainty::stored_len)),
        ]
        .map(|(field, len_before)| {
            end = end.saturating_add(len_before);
            (field, end)
        });
        let mut words = memory::zeros(end)?;
        let others = [(Count::Order, order), (Count::Outside, outside.code().into()), (Count::Given, given)];
        ends.into_iter().chain(others).for_each(|(field, count)| set_count(&mut words, field, count));
        if let Some(report) = report {
            representable(header::set_report(&mut words, report))?;
        }
        let rest = Header(&words).count(Count::Rest);
        let (indices, rest) = words[rest..].split_at_mut(outliers.len());
        indices.iter_mut().zip(outliers).for_each(|(word, &index)| *word = index as f64);
        if let Some(uncertainty) = uncertainty {
            uncertainty.store(rest);
        }
        Ok(Draft(words))
    }
}

impl Draft {
    /// The order, and the knots, coefficients, edges, rows and buckets.
    fn split(&mut self) -> (usize, [&mut [f64]; 5]) {
        let (header, mut rest) = self.0.split_at_mut(HEADER_LEN);
        let (header, mut start) = (Header(header), HEADER_LEN);
        let sections = [Count::Coefficients, Count::Edges, Count::Rows, Count::Buckets, Count::Rest].map(|next| {
            let len = header.count(next) - std::mem::replace(&mut start, header.count(next));
            rest.split_off_mut(..len).unwrap_or_default()
        });
        (header.count(Count::Order), sections)
    }

    pub(crate) fn sections(&mut self) -> Sections<'_> {
        let (order, [knots, coefficients, edges, rows, _]) = self.split();
        let (pieces, stride) = (edges.len() - 4, order + 2);
        Sections { knots, coefficients, lefts: &mut edges[1..=pieces], rows: &mut rows[stride..][..pieces * stride] }
    }

    /// That of the coefficients, unless one has overflowed.
    pub(crate) fn extent(&mut self) -> Result<Extent> {
        Extent::of("coefficients", Column::Double(self.sections().coefficients)).map_err(|_| Error::overflow())
    }

    /// `extent` is that of the coefficients, and no piece is shorter than `shortest`.
    pub(crate) fn finish(mut self, extent: Extent, shortest: f64) -> Spline {
        let outside = Header(&self.0).outside();
        let (order, [knots, coefficients, edges, rows, buckets]) = self.split();
        let (pieces, upper) = (edges.len() - 4, knots[coefficients.len()]);
        edges[0] = f64::MIN;
        edges[pieces + 1..].copy_from_slice(&[upper.next_up(), f64::INFINITY, f64::INFINITY]);
        let grid = Grid::new(&edges[1..=pieces], upper);
        grid.fill(&edges[1..=pieces], bytemuck::cast_slice_mut(buckets));
        table::extend(rows, order, (grid.lower, upper), outside);

        // No power of a piece is much larger than its coefficients.
        let (size, scale) = (extent.max.max(-extent.min).max(1.0), (2.0 / shortest).max(1.0));
        let sizes = std::iter::successors(Some(size), |size| Some(size * scale));
        let tame = sizes.take(order).take_while(|&size| size.max(scale) < TAME).count();
        set_count(&mut self.0, Count::Tame, tame);
        header::set_grid(&mut self.0, grid);
        Spline { words: self.0 }
    }
}

/// A draft of a cubic with a piece from each site to the next, whose knots and edges are written.
pub(crate) struct CubicDraft<'a> {
    draft: Draft,
    sites: &'a [f64],
}

impl<'a> CubicDraft<'a> {
    /// The sites increase. Each inner one is a knot so many times: once or twice.
    pub(crate) fn new(description: Description, sites: &'a [f64], multiplicity: usize) -> Result<Self> {
        let last = sites.len() - 1;
        representable(&[sites[last] - sites[0], sites[last].next_up()])?;
        let mut draft = description.draft(4, multiplicity * (last - 1) + 8, last)?;
        let Sections { knots, lefts, .. } = draft.sections();
        lefts.copy_from_slice(&sites[..last]);
        let (ends, inner) = (knots.len() - 4, &sites[1..last]);
        if multiplicity == 1 {
            knots[4..ends].copy_from_slice(inner);
        } else {
            knots[4..].as_chunks_mut().0.iter_mut().zip(inner).for_each(|(pair, &site)| *pair = [site; 2]);
        }
        knots[..4].fill(sites[0]);
        knots[ends..].fill(sites[last]);
        Ok(Self { draft, sites })
    }

    pub(crate) fn sections(&mut self) -> Sections<'_> {
        self.draft.sections()
    }

    /// The rows are finite.
    pub(crate) fn finish(mut self) -> Result<Spline> {
        let extent = self.draft.extent()?;
        Ok(self.draft.finish(extent, least_step(Column::Double(self.sites))))
    }
}

/// Passes on the first B-spline and the ends of each piece. Above the low orders a knot interval is cut
/// into several, since across a whole one the rounding errors of the powers would grow like `2^degree`.
#[inline(always)]
fn for_each_piece(knots: &[f64], order: usize, mut visit: impl FnMut(usize, f64, f64)) {
    let cuts = if order > HIGHEST_LOW_ORDER { order / 2 } else { 1 };
    for (first, ends) in knots[order - 1..=knots.len() - order].windows(2).enumerate() {
        let mut left = ends[0];
        for cut in 1..=cuts {
            let right = if cut == cuts { ends[1] } else { ends[0] + (ends[1] - ends[0]) * (cut as f64 / cuts as f64) };
            if left < right {
                visit(first, left, right);
            }
            left = right;
        }
    }
}

/// What a spline is made from. The knots are in order and span a non-empty domain.
pub(crate) struct Parts<'a> {
    pub knots: &'a [f64],
    pub coefficients: &'a [f64],
    pub description: Description<'a>,
}

impl<'a> Parts<'a> {
    /// A spline that is not a fit.
    pub(crate) fn bare(knots: &'a [f64], coefficients: &'a [f64], outside: Outside) -> Self {
        let description = Description { outside, report: None, given: 0, outliers: &[], uncertainty: None };
        Self { knots, coefficients, description }
    }

    pub(crate) fn assemble(self) -> Result<Spline> {
        let Self { knots, coefficients, .. } = self;
        let order = knots.len() - coefficients.len();
        with_order!(order, [4, 6], CAPACITY => self.assemble_with(|first, origin, unit, powers| {
            let order = known::<CAPACITY>(order);
            local::taylor(basis::window(knots, first, order), &coefficients[first..][..order], origin, unit, powers);
        }))
    }

    /// For a fit that knows its pieces better than differences of coefficients could tell.
    /// `expand(first B-spline, origin, unit, powers)` writes the Taylor coefficients of a piece.
    pub(crate) fn assemble_with(self, mut expand: impl FnMut(usize, f64, f64, &mut [f64])) -> Result<Spline> {
        let Self { knots, coefficients, description } = self;
        let (order, count) = (knots.len() - coefficients.len(), coefficients.len());
        representable(&[knots[knots.len() - 1] - knots[0], knots[count].next_up()])?;
        let mut pieces = 0;
        for_each_piece(knots, order, |_, _, _| pieces += 1);

        let mut draft = description.draft(order, knots.len(), pieces)?;
        let Sections { knots: own_knots, coefficients: own_coefficients, lefts, rows } = draft.sections();
        own_knots.copy_from_slice(knots);
        own_coefficients.copy_from_slice(coefficients);
        let (stride, mut piece, mut outcome) = (order + 2, 0, Ok(()));
        for_each_piece(knots, order, |first, left, right| {
            let ((origin, unit), row) = (Polynomial::frame(left, right), &mut rows[piece * stride..][..stride]);
            (lefts[piece], row[0], row[1]) = (left, origin, 1.0 / unit);
            expand(first, origin, unit, &mut row[2..]);
            piece += 1;
            // While the rows are still in the cache.
            if outcome.is_ok() && (piece.is_multiple_of(BLOCK) || piece == pieces) {
                outcome = representable(&rows[(piece - 1) / BLOCK * BLOCK * stride..piece * stride]);
            }
        });
        outcome?;
        let shortest = least_step(Column::Double(lefts)).min(knots[count] - lefts[pieces - 1]);
        let extent = draft.extent()?;
        Ok(draft.finish(extent, shortest))
    }
}
