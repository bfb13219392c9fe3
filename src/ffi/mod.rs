//! Every raw pointer: argument checks, the panic guard and the exported symbols.

mod guard;
#[cfg(feature = "legacy")]
mod legacy;
mod modern;
mod pointers;
