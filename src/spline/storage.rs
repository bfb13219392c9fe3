//! A spline is one block of doubles without pointers, so that a copy of its bytes is a spline too.
//! The Fortran module relies on that to leave assignment and deallocation to the compiler.
//!
//! The block holds a header, the knots, the coefficients, the table's edges, rows and buckets, the
//! outliers' indices, and what standard errors need.

use super::header::{Count, HEADER_LEN, Header, set_count};
use super::table::{self, Table};
use super::uncertainty::Uncertainty;
use super::{Outside, Report, Spline};
use crate::error::Result;
use crate::memory;

/// Keeps piece numbers within 32 bits.
pub(crate) const MAX_KNOTS: usize = 1_000_000_000;

/// A borrowed spline, with its block taken apart.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub words: &'a [f64],
    pub outside: Outside,
    pub knots: &'a [f64],
    pub coefficients: &'a [f64],
    pub table: Table<'a>,
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn new(words: &'a [f64]) -> Self {
        let header = Header(&words[..HEADER_LEN]);
        let section = |start: Count, next: Count| &words[header.count(start)..header.count(next)];
        let table = Table {
            order: header.count(Count::Order),
            edges: section(Count::Edges, Count::Rows),
            rows: section(Count::Rows, Count::Buckets),
            grid: header.grid(),
            buckets: bytemuck::cast_slice(section(Count::Buckets, Count::Rest)),
        };
        let (knots, coefficients) =
            (&words[HEADER_LEN..header.count(Count::Coefficients)], section(Count::Coefficients, Count::Edges));
        Self { words, outside: header.outside(), knots, coefficients, table }
    }

    #[inline]
    pub(super) fn count(&self, field: Count) -> usize {
        Header(self.words).count(field)
    }

    pub(super) fn uncertainty(&self) -> &'a [f64] {
        &self.words[self.count(Count::Rest) + self.count(Count::Outliers)..]
    }

    pub(crate) fn outliers(&self) -> Result<Vec<bool>> {
        let mut flags = memory::filled(false, self.count(Count::Given))?;
        let indices = &self.words[self.count(Count::Rest)..][..self.count(Count::Outliers)];
        indices.iter().for_each(|&index| flags[index as usize] = true);
        Ok(flags)
    }

    pub(crate) fn report(&self) -> Option<Report> {
        Header(self.words).report()
    }

    pub(crate) fn with_outside(&self, outside: Outside) -> Result<Spline> {
        let mut words = memory::copy(self.words)?;
        let rows = &mut words[self.count(Count::Rows)..self.count(Count::Buckets)];
        table::extend(rows, self.table.order, self.table.domain(), outside);
        set_count(&mut words, Count::Outside, outside.code().into());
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
        let len = kept + uncertainty.stored_len();
        let mut words = memory::zeros(len)?;
        words[..kept].copy_from_slice(&self.words[..kept]);
        uncertainty.store(&mut words[kept..]);
        set_count(&mut words, Count::Words, len);
        Ok(Self { words })
    }
}
