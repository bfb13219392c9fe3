//! The family of the library `knotwork-gcv`: Woltring's GCVSPL and SPLDER, and Hutchinson's CUBGCV.

pub(super) mod cubgcv;
pub(super) mod gcvspl;
pub(super) mod splder;
