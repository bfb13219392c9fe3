//! The family of the library `knotwork`: the routines of Dierckx, HSL, Nielsen and Reinsch.

pub(super) mod band;
pub(super) mod dierckx;
pub(super) mod hsl;
pub(super) mod reinsch;
pub(super) mod splfit;
pub(super) mod splval;
