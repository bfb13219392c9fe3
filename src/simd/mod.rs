//! Vectors, and the choice of instruction set at run time.

mod lanes;
mod portable;
mod scalar;
mod scan;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod wide;

pub(crate) use lanes::Lanes;
pub(crate) use scalar::Scalar;
pub(crate) use scan::{Extent, least_step};

use portable::Portable;
use std::ffi::CStr;
use std::sync::OnceLock;

/// A computation written once and compiled for every instruction set.
pub(crate) trait Kernel {
    type Output;

    /// Must be `#[inline(always)]`, like all that it calls with vectors: only inlined code gets the
    /// instruction set. `zero` proves that the CPU has that set, and makes further vectors.
    fn run<L: Lanes>(self, zero: L) -> Self::Output;
}

#[derive(Clone, Copy)]
enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Portable,
    /// Lets a machine without AVX-512 test the kernels at that width.
    #[cfg(feature = "_drivers")]
    PortableEightLanes,
}

/// The levels that this CPU has, best first.
fn available_levels() -> impl Iterator<Item = (&'static CStr, Level)> {
    [
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::new().as_avx512().map(|token| (c"avx512", Level::Avx512(token))),
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::new().as_avx2().map(|token| (c"avx2", Level::Avx2(token))),
        #[cfg(target_arch = "aarch64")]
        fearless_simd::Level::new().as_neon().map(|token| (c"neon", Level::Neon(token))),
        Some((c"portable", Level::Portable)),
        #[cfg(feature = "_drivers")]
        Some((c"portable8", Level::PortableEightLanes)),
    ]
    .into_iter()
    .flatten()
}

/// The level that `KNOTWORK_SIMD` names if the CPU has it, or else the best.
fn chosen_level() -> (&'static CStr, Level) {
    static CHOSEN: OnceLock<(&CStr, Level)> = OnceLock::new();
    *CHOSEN.get_or_init(|| {
        available_levels()
            .find(|(name, _)| crate::host::variable_equals(c"KNOTWORK_SIMD", name))
            .or_else(|| available_levels().next())
            .unwrap_or((c"portable", Level::Portable))
    })
}

pub(crate) fn level_name() -> &'static CStr {
    chosen_level().0
}

/// A dispatcher whose kernels always get so many lanes, and so need not be compiled again for AVX-512.
macro_rules! fixed_width {
    ($(#[$comment:meta])* $name:ident, $vector:ident, $lanes:literal) => {
        $(#[$comment])*
        #[inline]
        pub(crate) fn $name<K: Kernel>(kernel: K) -> K::Output {
            #[cfg(target_arch = "x86_64")]
            if let (Level::Avx512(_) | Level::Avx2(_), Some(token)) =
                (chosen_level().1, fearless_simd::Level::new().as_avx2())
            {
                return wide::run::<_, fearless_simd::$vector<_>, _>(token, kernel);
            }
            #[cfg(target_arch = "aarch64")]
            if let Level::Neon(token) = chosen_level().1 {
                return wide::run::<_, fearless_simd::$vector<_>, _>(token, kernel);
            }
            Portable::<$lanes>::run(kernel)
        }
    };
}
fixed_width! {
    /// For a kernel that uses only four lanes.
    dispatch_narrow, f64x4, 4
}
fixed_width! {
    /// For a kernel that waits on its own results, and so has time for eight lanes even in two vectors.
    dispatch_eight, f64x8, 8
}

#[inline]
pub(crate) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    match chosen_level().1 {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(token) => wide::run::<_, fearless_simd::f64x8<_>, _>(token, kernel),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(token) => wide::run::<_, fearless_simd::f64x4<_>, _>(token, kernel),
        #[cfg(target_arch = "aarch64")]
        Level::Neon(token) => wide::run::<_, fearless_simd::f64x4<_>, _>(token, kernel),
        Level::Portable => Portable::<4>::run(kernel),
        #[cfg(feature = "_drivers")]
        Level::PortableEightLanes => Portable::<8>::run(kernel),
    }
}
