//! Every legacy routine again under a prefix.
//!
//! Cargo's own libraries get `knotwork_smoot_` and so on. The packaged build gets one family for
//! each size of INTEGER, from which `packaging/` picks and names the symbols of each variant.

use super::{band, dierckx, hsl, reinsch, splfit, splval};
use libc::c_void;

macro_rules! export {
    ($prefix:literal, $name:ident, $body:expr, ($($argument:ident),*) $(-> $result:ty)?) => {
        #[unsafe(export_name = concat!($prefix, stringify!($name), "_"))]
        unsafe extern "C" fn $name($($argument: *mut c_void),*) $(-> $result)? {
            // SAFETY: the caller keeps the contract of the routine without the prefix.
            unsafe { $body($($argument.cast()),*).into() }
        }
    };
}

macro_rules! export_twins {
    ($prefix:literal, $integer:ty, $module:ident::$single:ident, $double:ident, $arguments:tt) => {
        export!($prefix, $single, $module::$single::<f32, $integer>, $arguments);
        export!($prefix, $double, $module::$single::<f64, $integer>, $arguments);
    };
}

macro_rules! export_functions {
    ($prefix:literal, $integer:ty, $real:ty, $result:ty, $deriv:ident, $splint:ident, $bsplin:ident) => {
        export!($prefix, $deriv, dierckx::deriv::<$real, $integer>, (t, n, c, nk1, nu, arg, l) -> $result);
        export!($prefix, $splint, dierckx::splint::<$real, $integer>, (t, n, c, nk1, alfa, beta) -> $result);
        export!($prefix, $bsplin, dierckx::bsplin::<$real, $integer>, (t, n, k1, l, y) -> $result);
    };
}

macro_rules! export_all {
    ($prefix:literal, $integer:ty) => {
        const _: () = {
            export_functions!($prefix, $integer, f32, f32, deriv, splint, bsplin);
            export_functions!($prefix, $integer, f64, f64, derivd, splintd, bsplind);
            export_twins!($prefix, $integer, dierckx::smoot, smootd, (x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier));
            export_twins!($prefix, $integer, band::bandet, bandetd, (g, ls, nk1, ier));
            export_twins!($prefix, $integer, band::bansol, bansold, (g, ls, nk1, z, c));
            export_twins!($prefix, $integer, hsl::tb06a, tb06ad, (n, x, f, k, nmk, eta, il, an, isw, wk, a));
            export_twins!($prefix, $integer, reinsch::smooth, smoothd, (n1, n2, x, y, dy, s, a, b, c, d));
            export!($prefix, tg03a, hsl::tg03a::<f32, $integer, false>, (k, mpk, a, t, mp2k, wk, iw, x, id, s));
            export!($prefix, tg03ad, hsl::tg03a::<f64, $integer, true>, (k, mpk, a, t, mp2k, wk, iw, x, id, s));
            export!($prefix, splfit, splfit::splfit::<$integer>, (tyw, m, ncol, x, nx, bc, c, pp, np, sdy, sdc, fail));
            export!($prefix, splval, splval::splval::<$integer>, (x, nx, c, pp, np, sdc, t, nt, sp, f, nf, fail));
            // With an 8-byte REAL, TG03A computes as TG03AD does but keeps its own COMMON block.
            #[cfg(knotwork_packaged)]
            export!($prefix, tg03a_r8, hsl::tg03a::<f64, $integer, false>, (k, mpk, a, t, mp2k, wk, iw, x, id, s));
        };
    };
}

#[cfg(not(knotwork_packaged))]
export_all!("knotwork_", i32);

#[cfg(knotwork_packaged)]
export_all!("knotwork_i4_", i32);
#[cfg(knotwork_packaged)]
export_all!("knotwork_i8_", i64);
// Under -ff2c a REAL function returns a double.
#[cfg(knotwork_packaged)]
export_functions!("knotwork_f2c_", i32, f32, f64, deriv, splint, bsplin);
