//! The routines that old programs call. Each family is a folder, and `packaging/libraries.txt` says
//! which libraries are made from it.
//!
//! Every `pub unsafe fn` in such a folder is a routine, and its signature and comment are its only
//! declaration: `build/` makes the exports, the header and the libraries' symbols from them.
//!
//! - Each argument is a pointer to `R` (REAL), `f64` (DOUBLE PRECISION) or `I` (INTEGER or LOGICAL).
//! - `#[doc(alias = "SMOOTD")]` asks for a twin of that name, in which `R` is double.
//! - A last parameter of type [`common_block::Common`] is the COMMON block that it is named after.
//!
//! The safety contract of every routine is the one in the header: each pointer is NULL, or has as many
//! elements as is documented there.

#![allow(clippy::too_many_arguments, reason = "the argument lists are the originals'")]

mod arguments;
mod classic;
mod common_block;
mod fitpack;
mod fortran_unit;
mod gcv;
#[cfg(not(knotwork_packaged))]
mod linked_runtime;
mod routine;

mod exports {
    include!(concat!(env!("OUT_DIR"), "/exports.rs"));
}
