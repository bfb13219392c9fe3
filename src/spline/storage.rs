//! A spline is one block of doubles without pointers, so that a copy of its bytes is a spline too.
//! The Fortran module relies on that to leave assignment and deallocation to the compiler.
//!
//! The block holds a header, the knots, the coefficients, the table's edges, rows and buckets, the
//! outliers' indices, and what standard errors need.

use super::polynomial::Polynomial;
use super::table::{self, Grid, Table};
use super::uncertainty::Uncertainty;
use super::{Outside, Report, Spline, basis, local};
use crate::error::{Error, Result, representable};
use crate::memory;
use crate::order::{ANY_ORDER, known, with_order};

/// Keeps piece and bucket numbers within 32 bits.
pub(crate) const MAX_KNOTS: usize = 1_000_000_000;

/// The header's fields. The first is the block's length.
const ORDER: usize = 1;
const KNOT_COUNT: usize = 2;
const INNER_PIECES: usize = 3;
const OUTSIDE: usize = 4;
const GIVEN_POINTS: usize = 5;
const REPORT: usize = 6;
const OUTLIERS: usize = REPORT + 6;
const HEADER_LEN: usize = REPORT + 7;

/// A borrowed spline, with its block taken apart.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub words: &'a [f64],
    pub outside: Outside,
    pub knots: &'a [f64],
    pub coefficients: &'a [f64],
    pub table: Table<'a>,
    /// The outliers' indices, and then the uncertainty.
    rest: &'a [f64],
}

/// The lengths of the sections between the header and the uncertainty.
fn section_lengths(order: usize, knot_count: usize, inner_pieces: usize) -> [usize; 5] {
    // A spare edge lets the search look two ahead.
    let edges = inner_pieces + 4;
    let bucket_words = Grid::bucket_count(inner_pieces) / 2 + 1;
    [knot_count, knot_count - order, edges, (inner_pieces + 2).saturating_mul(order + 2), bucket_words]
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn new(words: &'a [f64]) -> Self {
        let [order, knot_count, inner_pieces] =
            [ORDER, KNOT_COUNT, INNER_PIECES].map(|field| words[field] as u32 as usize);
        let mut rest = &words[HEADER_LEN..];
        let [knots, coefficients, edges, rows, buckets] = section_lengths(order, knot_count, inner_pieces).map(|len| {
            let section;
            (section, rest) = rest.split_at(len);
            section
        });
        let grid = Grid::new(knots[order - 1], knots[coefficients.len()], inner_pieces);
        let table = Table { order, edges, rows, grid, buckets: bytemuck::cast_slice(buckets) };
        Self {
            words,
            outside: Outside::from_code(words[OUTSIDE] as i32).unwrap_or_default(),
            knots,
            coefficients,
            table,
            rest,
        }
    }

    pub(super) fn uncertainty(&self) -> &'a [f64] {
        &self.rest[self.words[OUTLIERS] as usize..]
    }

    pub(crate) fn outliers(&self) -> Result<Vec<bool>> {
        let mut flags = memory::filled(false, self.words[GIVEN_POINTS] as usize)?;
        self.rest[..self.words[OUTLIERS] as usize].iter().for_each(|&index| flags[index as usize] = true);
        Ok(flags)
    }

    pub(crate) fn report(&self) -> Option<Report> {
        let [residual, penalty, degrees_of_freedom, noise, correlation, points, outliers] =
            std::array::from_fn(|at| self.words[REPORT + at]);
        let (points, outliers) = (points as usize, outliers as usize);
        (points > 0).then_some(Report { residual, penalty, degrees_of_freedom, noise, correlation, points, outliers })
    }

    pub(crate) fn with_outside(&self, outside: Outside) -> Result<Spline> {
        let mut words = memory::copy(self.words)?;
        let lengths = section_lengths(self.table.order, self.knots.len(), self.table.inner_pieces());
        let rows = &mut words[HEADER_LEN + lengths[..3].iter().sum::<usize>()..][..lengths[3]];
        table::extend(rows, self.table.order, self.table.domain(), outside);
        words[OUTSIDE] = outside.code().into();
        Ok(Spline { words })
    }
}

impl Spline {
    /// The same spline, whose errors are measured from a better fit to its data.
    pub(crate) fn with_reference(self, reference: &Self) -> Result<Self> {
        let view = self.view();
        let own = Uncertainty::load(view.uncertainty()).filter(|_| !reference.view().uncertainty().is_empty());
        let Some(own) = own else { return Ok(self) };
        let (uncertainty, kept) =
            (Uncertainty { reference: &reference.words, ..own }, self.words.len() - view.uncertainty().len());
        let mut words = memory::with_capacity(kept + uncertainty.stored_len())?;
        words.extend(&self.words[..kept]);
        uncertainty.store(&mut words);
        words[0] = words.len() as f64;
        Ok(Self { words })
    }
}

/// The first B-spline and the ends of each piece. Above degree 5 a knot interval is cut into several,
/// since across a whole one the rounding errors of the powers would grow like `2^degree`.
fn pieces(knots: &[f64], order: usize) -> impl Iterator<Item = (usize, f64, f64)> {
    let cuts = if order > 6 { order / 2 } else { 1 };
    let intervals = knots[order - 1..=knots.len() - order].windows(2).enumerate();
    let pieces = intervals.flat_map(move |(first, ends)| {
        let edge = move |cut: usize| {
            if cut == cuts { ends[1] } else { ends[0] + (ends[1] - ends[0]) * (cut as f64 / cuts as f64) }
        };
        (0..cuts).map(move |cut| (first, edge(cut), edge(cut + 1)))
    });
    pieces.filter(|(_, left, right)| left < right)
}

/// What a spline is made from. The knots are in order and span a non-empty domain.
pub(crate) struct Parts<'a> {
    pub knots: &'a [f64],
    pub coefficients: &'a [f64],
    pub outside: Outside,
    pub report: Option<Report>,
    /// The number of points that the fit was given, and the indices of the report's outliers.
    pub given: usize,
    pub outliers: &'a [usize],
    pub uncertainty: Option<Uncertainty<'a>>,
}

impl<'a> Parts<'a> {
    /// A spline that is not a fit.
    pub(crate) fn bare(knots: &'a [f64], coefficients: &'a [f64], outside: Outside) -> Self {
        Self { knots, coefficients, outside, report: None, given: 0, outliers: &[], uncertainty: None }
    }

    pub(crate) fn assemble(self) -> Result<Spline> {
        let Self { knots, coefficients, .. } = self;
        let order = knots.len() - coefficients.len();
        with_order!(order, [4], CAPACITY => self.assemble_with(|first, origin, unit, powers| {
            let order = known::<CAPACITY>(order);
            local::taylor(basis::window(knots, first, order), &coefficients[first..][..order], origin, unit, powers);
        }))
    }

    /// For a fit that knows its pieces better than differences of coefficients could tell.
    /// `expand(first B-spline, origin, unit, powers)` writes the Taylor coefficients of a piece.
    pub(crate) fn assemble_with(self, mut expand: impl FnMut(usize, f64, f64, &mut [f64])) -> Result<Spline> {
        let Self { knots, coefficients, outside, report, given, outliers, uncertainty } = self;
        let (order, count) = (knots.len() - coefficients.len(), coefficients.len());

        representable(&[knots[knots.len() - 1] - knots[0], knots[count].next_up()])?;
        let pieces = || pieces(knots, order);
        let inner_pieces = pieces().count();
        if inner_pieces > MAX_KNOTS {
            return Err(Error::count("the number of pieces", inner_pieces, "is above the limit of 1e9"));
        }
        let lengths = section_lengths(order, knots.len(), inner_pieces);
        let extra = outliers.len() + uncertainty.as_ref().map_or(0, Uncertainty::stored_len);
        let len = lengths.iter().fold(HEADER_LEN + extra, |total, &len| total.saturating_add(len));

        let mut words = memory::with_capacity(len)?;
        words.extend([len, order, knots.len(), inner_pieces, outside.code().into(), given].map(|field| field as f64));
        words.extend(report.map_or([0.0; 7], |it| {
            [
                it.residual,
                it.penalty,
                it.degrees_of_freedom,
                it.noise,
                it.correlation,
                it.points as f64,
                it.outliers as f64,
            ]
        }));
        words.extend(knots);
        words.extend(coefficients);
        representable(&words)?;

        let edges_start = words.len();
        words.push(f64::MIN);
        words.extend(pieces().map(|(_, left, _)| left));
        words.extend([knots[count].next_up(), f64::INFINITY, f64::INFINITY]);

        let rows_start = words.len();
        let mut row = [0.0; ANY_ORDER + 2];
        words.extend(&row[..order + 2]);
        for (first, left, right) in pieces() {
            let (origin, unit) = Polynomial::frame(left, right);
            (row[0], row[1]) = (origin, 1.0 / unit);
            expand(first, origin, unit, &mut row[2..order + 2]);
            words.extend(&row[..order + 2]);
        }
        words.extend(&row[..order + 2]);
        representable(&words[rows_start..])?;
        table::extend(&mut words[rows_start..], order, (knots[order - 1], knots[count]), outside);

        let buckets_start = words.len();
        words.resize(buckets_start + lengths[4], 0.0);
        let (earlier, buckets) = words.split_at_mut(buckets_start);
        let thresholds = &earlier[edges_start + 1..][..inner_pieces + 1];
        Grid::new(knots[order - 1], knots[count], inner_pieces).fill(thresholds, bytemuck::cast_slice_mut(buckets));

        words.extend(outliers.iter().map(|&index| index as f64));
        if let Some(uncertainty) = uncertainty {
            uncertainty.store(&mut words);
        }
        Ok(Spline { words })
    }
}
