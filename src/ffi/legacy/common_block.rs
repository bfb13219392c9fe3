//! A COMMON block in HSL's manner: a unit for diagnostics, and a flag that takes the code.

use super::arguments::Integer;
use super::fortran_unit::{self, FindRuntime};
use super::routine::SUCCESS;
use crate::host::last_message;
use libc::c_void;
use std::ffi::CStr;

/// A COMMON block of TG03A.
#[repr(C)]
#[cfg_attr(knotwork_packaged, expect(dead_code, reason = "the installed libraries define their blocks in C"))]
pub struct knotwork_tg03_common {
    /// The Fortran unit for diagnostics: 6 at the start; 0 or less for none.
    pub lp: i32,
    /// Set by each call: 0; 1 if K < 1; 2 if MPK < K.
    pub ifail: i32,
}

/// What only code that is linked with the program can find. See `packaging/common_caller.h`.
#[repr(C)]
pub(super) struct Caller {
    pub block: *mut c_void,
    pub find_runtime: FindRuntime,
}

/// A type for each export, since a twin signs its diagnostics with its own name.
pub(super) trait Export {
    const NAME: &str;
}

/// The block of one export.
pub(super) struct Common<E: Export>(pub *const Caller, pub E);

impl<E: Export> Common<E> {
    /// Sets IFAIL, and for a failure writes the last error to unit LP.
    ///
    /// # Safety
    /// The `Caller` is valid, and its block is two aligned integers of type `I`.
    #[inline(always)]
    pub(super) unsafe fn report<I: Integer>(self, code: i64) {
        // SAFETY: the contract above, and the last message is a C string.
        unsafe {
            let lp = (*self.0).block.cast::<I>();
            let ifail = lp.add(1);
            // Threads that only read the flag do not fight over its cache line.
            if I::load_shared(ifail) != code {
                I::store_shared(ifail, code);
            }
            if code != SUCCESS && I::load_shared(lp) > 0 {
                fortran_unit::write_line((*self.0).find_runtime, I::load_shared(lp), CStr::from_ptr(last_message()));
            }
        }
    }
}
