//! BANDET and BANSOL: the band solver that came with SMOOT.
//!
//! Row `i` of G holds the lower band of that row, ending with the diagonal in column LS. The
//! factored form is the Cholesky triangle, with the reciprocal of its diagonal.

use crate::column::Real;
use crate::error::{Error, Place, Result, finite};
use crate::ffi::legacy::arguments::{Integer, as_count, at_least, check_range, integer, narrowed};
use crate::ffi::legacy::routine::{OnFailure, Routine, SUCCESS};
use crate::ffi::pointers::{Output, unaligned_input};
use crate::linalg::{Band, Factor};
use crate::memory::{self, Stored};

const BANDET: Routine = Routine { name: "BANDET", arrays: &[], code_of: |_| -1 };
const BANSOL: Routine = Routine::without_codes("BANSOL", &[]);

const LEADING_DIMENSION: usize = 100;

#[derive(Clone, Copy)]
struct Layout {
    size: usize,
    columns: usize,
}

impl Layout {
    /// # Safety
    /// The module's contract.
    unsafe fn read<I: Integer>(ls: *const I, nk1: *const I) -> Result<Self> {
        // SAFETY: the same contract.
        let (columns, size) = unsafe { (integer("LS", ls)?, integer("NK1", nk1)?) };
        let size = as_count("NK1", size)?;
        if size > LEADING_DIMENSION {
            return Err(Error::count("NK1", size, "is above 100, the leading dimension of G"));
        }
        if columns > i64::from(i32::MAX) / LEADING_DIMENSION as i64 {
            return Err(Error::count("LS", columns, "is too large"));
        }
        Ok(Self { size, columns: at_least("LS", columns, 1, "is less than 1")? })
    }

    fn width(self) -> usize {
        self.columns.min(self.size).max(1)
    }

    /// Where G holds the mirror image of the first entry of the diagonal at `offset`. The others follow it.
    fn start(self, offset: usize) -> usize {
        (self.columns - 1 - offset) * LEADING_DIMENSION + offset
    }

    /// # Safety
    /// The module's contract.
    unsafe fn load<R: Real>(self, g: *const R) -> Result<Band> {
        let (mut band, mut all_finite) = (Band::zeros(self.size, self.width())?, true);
        for offset in 0..self.width() {
            let start = if g.is_null() { g } else { g.wrapping_add(self.start(offset)) };
            // SAFETY: within the first NK1 rows and LS columns of G.
            let diagonal = unsafe { unaligned_input("G", start, self.size - offset)? };
            for (row, entry) in band.each_row_mut().zip(diagonal) {
                row[offset] = entry.get();
                all_finite &= row[offset].is_finite();
            }
        }
        for row in (0..self.size).take_while(|_| !all_finite) {
            for (offset, &entry) in band.row(row).iter().enumerate() {
                finite(Place::Subscripted("G", row + offset, Some(self.columns - 1 - offset)), entry)?;
            }
        }
        Ok(band)
    }
}

/// BANDET: the Cholesky factor of a positive definite band matrix.
///
/// - g: in: G(100,LS), with element (i, i-LS+j) in G(i,j); out: its factor, for BANSOL
/// - ls: in: the number of diagonals, from the main one down
/// - nk1: in: the order of the matrix, at most 100
/// - ier: out: 0, or -1 if it is not positive definite or the input is bad; G is then unchanged
#[doc(alias = "BANDETD")]
pub unsafe fn bandet<R: Real, I: Integer>(g: *mut R, ls: *const I, nk1: *const I, ier: *mut I) {
    // SAFETY: the module's contract. Only entries that were read are written.
    let body = |_: &mut OnFailure<R, I, 0>| unsafe {
        let layout = Layout::read(ls, nk1)?;
        let Factor(mut band) = Factor::cholesky(layout.load(g)?)
            .map_err(|row| Error::count("the leading block of G of order", row + 1, "is not positive definite"))?;
        for row in band.each_row_mut() {
            let root = row[0].sqrt();
            row.iter_mut().for_each(|entry| *entry *= root);
            row[0] = 1.0 / root;
        }
        check_range::<R>(band.entries())?;
        for offset in 0..layout.width().min(layout.size) {
            let diagonal = band.entries().chunks_exact(layout.width()).map(|row| R::narrow(row[offset]));
            Output::new("G", g.add(layout.start(offset)), layout.size - offset)?.write(diagonal);
        }
        Ok(SUCCESS)
    };
    // SAFETY: the module's contract.
    unsafe { BANDET.run_with_code("IER", ier, body) };
}

/// BANSOL: solves a system that BANDET has factored.
///
/// - g: in: the factor, G(100,LS)
/// - ls: in: as for BANDET
/// - nk1: in: as for BANDET
/// - z: in: the right-hand side, NK1 elements
/// - c: out: the solution, NK1 elements; NaN for bad input. May be Z
#[doc(alias = "BANSOLD")]
pub unsafe fn bansol<R: Real, I: Integer>(g: *const R, ls: *const I, nk1: *const I, z: *const R, c: *mut R) {
    // SAFETY: the module's contract. C is written after the last use of the inputs.
    let _ = BANSOL.run(|on_failure: &mut OnFailure<R, I, 1>| unsafe {
        let out = *on_failure.spoil[0].insert(Output::new("C", c, as_count("NK1", integer("NK1", nk1)?)?)?);
        let layout = Layout::read(ls, nk1)?;
        let mut band = layout.load(g)?;
        for (row, entries) in band.each_row_mut().enumerate() {
            let inverse_root = entries[0];
            if inverse_root <= 0.0 {
                let place = Place::Subscripted("G", row, Some(layout.columns - 1));
                return Err(Error::value(place, inverse_root, "is not positive, so G does not come from BANDET").into());
            }
            entries.iter_mut().for_each(|entry| *entry *= inverse_root);
            entries[0] = 1.0 / (inverse_root * inverse_root);
        }
        let mut solution = memory::collect(unaligned_input("Z", z, layout.size)?.iter().map(|z| z.get()))?;
        for (index, &value) in solution.iter().enumerate() {
            finite(("Z", index), value)?;
        }
        Factor(band).solve(&mut solution);
        check_range::<R>(&solution)?;
        out.write(narrowed(&solution));
        Ok(())
    });
}
