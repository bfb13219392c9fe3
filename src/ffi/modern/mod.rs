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
use crate::spline::{Spline, View};

/// A spline. It is immutable, so threads can share it.
pub struct knotwork_spline(());

/// By way of a signed integer, whose conversion raises no floating-point flag.
fn block_len(first_word: f64) -> usize {
    first_word as i64 as usize
}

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
}
