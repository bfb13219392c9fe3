//! The host's floating-point modes and its environment variables.

use std::ffi::CStr;

/// Runs `work` with traps masked, rounding to nearest and gradual underflow, then restores the
/// host's modes and exception flags.
///
/// Hosts built with `-ffpe-trap` or `-ffast-math` change these modes, and both vector code and the
/// detection of overflow rely on the defaults.
///
/// Rust assumes the default modes at all times, and gives no meaning to code that runs in others. Such
/// a host is outside that assumption from the moment it calls us, and so is the instant in which its
/// modes are restored. Switching narrows this to code that does no arithmetic. That the compiler keeps
/// `work` between the switches is how it behaves, not what it promises: `ffi-tests/host.c` checks it.
#[inline]
pub(crate) fn with_default_arithmetic<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(modes::Saved);
    impl Drop for Restore {
        fn drop(&mut self) {
            if modes::get() != self.0 {
                modes::set(self.0);
            }
        }
    }
    // Both are hints, against moving arithmetic past a switch.
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> T {
        std::hint::black_box(std::hint::black_box(work)())
    }
    // Setting the modes takes far longer than reading them.
    let restore = Restore(modes::get());
    if !modes::are_default(restore.0) {
        modes::set(modes::DEFAULT);
    }
    call(work)
}

/// Whether arithmetic that neither overflows nor is invalid can do without [`with_default_arithmetic`]:
/// the host rounds to nearest, does not trap on a rounded or tiny result, and has rounded something already.
#[inline(always)]
pub(crate) fn allows_rounding() -> bool {
    modes::allow_rounding(modes::get())
}

#[cfg(target_arch = "x86_64")]
mod modes {
    use std::arch::asm;

    pub(super) type Saved = u32;
    pub(super) const DEFAULT: Saved = 0x1f80;
    const FLAGS: Saved = 0x3f;
    const INEXACT_FLAG: Saved = 0x20;
    const DIRECTION: Saved = 0x6000;
    /// Those of the traps on subnormal operands, underflow and inexact results.
    const ROUNDING_MASKS: Saved = 0x1900;

    #[inline(always)]
    pub(super) fn are_default(saved: Saved) -> bool {
        saved & !FLAGS == DEFAULT
    }

    #[inline(always)]
    pub(super) fn allow_rounding(saved: Saved) -> bool {
        saved & (DIRECTION | ROUNDING_MASKS | INEXACT_FLAG) == ROUNDING_MASKS | INEXACT_FLAG
    }

    #[inline(always)]
    pub(super) fn get() -> Saved {
        let mut saved = 0;
        // SAFETY: stores four bytes into a local of that size.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut saved, options(nostack)) };
        saved
    }

    pub(super) fn set(saved: Saved) {
        // SAFETY: reads four bytes that hold a valid MXCSR. Loading the default is sound. Rust does not
        // define loading the host's value, which `with_default_arithmetic` does only on its way out.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const saved, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod modes {
    use std::arch::asm;

    pub(super) type Saved = (u64, u64);
    pub(super) const DEFAULT: Saved = (0, 0);
    const INEXACT_FLAG: u64 = 0x10;
    const DIRECTION: u64 = 0xc0_0000;
    /// Those on subnormal operands, underflow and inexact results.
    const ROUNDING_TRAPS: u64 = 0x9800;

    #[inline(always)]
    pub(super) fn are_default((control, _): Saved) -> bool {
        control == DEFAULT.0
    }

    #[inline(always)]
    pub(super) fn allow_rounding((control, status): Saved) -> bool {
        control & (DIRECTION | ROUNDING_TRAPS) == 0 && status & INEXACT_FLAG != 0
    }

    #[inline(always)]
    pub(super) fn get() -> Saved {
        let (control, status);
        // SAFETY: only reads two registers that user code may read.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack)) };
        (control, status)
    }

    pub(super) fn set((control, status): Saved) {
        // SAFETY: user code may write both registers. Writing the defaults is sound. Rust does not
        // define writing the host's values, which `with_default_arithmetic` does only on its way out.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack)) };
    }
}

/// Elsewhere the host's modes stay in force.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod modes {
    pub(super) type Saved = ();
    pub(super) const DEFAULT: Saved = ();
    pub(super) fn are_default((): Saved) -> bool {
        true
    }
    pub(super) fn allow_rounding((): Saved) -> bool {
        true
    }
    pub(super) fn get() -> Saved {}
    pub(super) fn set((): Saved) {}
}

/// Compares in place, because `std::env` allocates and would abort if that failed.
pub(crate) fn variable_equals(name: &CStr, expected: &CStr) -> bool {
    // SAFETY: `name` is a C string, and `getenv` returns NULL or a C string that lives until the
    // environment changes, which no program may do while another thread reads it.
    unsafe {
        let value = libc::getenv(name.as_ptr());
        !value.is_null() && CStr::from_ptr(value) == expected
    }
}
