//! The modern C interface. The comments on public items become the header's.
//!
//! The safety contract of every function is the one in the header: each pointer is NULL, or has as
//! many elements as is documented there, and a spline has not been freed.

#![expect(non_camel_case_types)]

mod constants;
mod create;
mod evaluate;
mod growth;
mod lists;
mod options;
mod query;
mod status;

use crate::error::Result;
use crate::ffi::pointers::{input, read};
use crate::spline::point::Block;
use crate::spline::{Spline, View, block_len};

/// A spline. It is immutable, so threads can share it.
pub struct knotwork_spline(());

impl knotwork_spline {
    /// The handle is the address of the spline's block, whose first word is its length.
    fn from_spline(spline: Spline) -> *mut Self {
        Box::into_raw(spline.words.into_boxed_slice()).cast()
    }

    /// # Safety
    /// `handle` is NULL, or a spline or a copy of its bytes that lives while the view is used.
    unsafe fn view<'a>(handle: *const Self) -> Result<View<'a>> {
        let start = handle.cast::<f64>();
        // SAFETY: a block holds as many words as its first one says, and is never written.
        unsafe { input("spline", start, block_len(read("spline", start)?)) }.map(View::new)
    }

    /// The block, unless `view` would refuse the handle.
    ///
    /// # Safety
    /// As for `view`.
    #[inline(always)]
    unsafe fn block<'a>(handle: *const Self) -> Option<Block<'a>> {
        let start = handle.cast::<f64>();
        if start.is_null() || !start.is_aligned() {
            return None;
        }
        // SAFETY: as in `view`, and checked for NULL and alignment.
        Block::new(unsafe { std::slice::from_raw_parts(start, block_len(start.read())) })
    }
}
