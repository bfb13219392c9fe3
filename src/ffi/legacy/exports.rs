//! The legacy routines under their own names, written out because cbindgen does not expand macros.
//! Their comments become the header's.

use super::{band, dierckx, hsl, reinsch, splfit, splval};

/// A COMMON block of TG03A.
#[repr(C)]
pub struct knotwork_tg03_common {
    /// The Fortran unit for diagnostics: 6 at the start; 0 or less for none.
    pub lp: i32,
    /// Set by each call: 0; 1 if K < 1; 2 if MPK < K.
    pub ifail: i32,
}

// gfortran wants a block aligned to as much as 64 bytes. Aligning the type would change its size.
#[cfg(target_os = "linux")]
std::arch::global_asm!(
    ".pushsection .data.tg03b_, \"aw\"; .p2align 6; .popsection",
    ".pushsection .data.tg03bd_, \"aw\"; .p2align 6; .popsection",
);

/// COMMON /TG03B/ LP, IFAIL, for TG03A.
#[unsafe(no_mangle)]
#[cfg_attr(target_os = "linux", unsafe(link_section = ".data.tg03b_"))]
pub static mut tg03b_: knotwork_tg03_common = knotwork_tg03_common { lp: 6, ifail: 0 };

/// COMMON /TG03BD/ LP, IFAIL, for TG03AD.
#[unsafe(no_mangle)]
#[cfg_attr(target_os = "linux", unsafe(link_section = ".data.tg03bd_"))]
pub static mut tg03bd_: knotwork_tg03_common = knotwork_tg03_common { lp: 6, ifail: 0 };

/// SMOOT: a smoothing spline with automatic knots, whose residual, the sum of W (Y - s(X))^2, is S.
///
/// - x: in: M abscissae, strictly increasing
/// - y: in: M ordinates
/// - w: in: M positive weights, ideally 1 / variance
/// - m: in: the number of points, at least 2K
/// - xi: in: the start of the spline's interval, at most X(1)
/// - xe: in: its end, at least X(M)
/// - k: in: the degree, from 2 to 25
/// - s: in: the residual to reach; 0 or less interpolates
/// - n: in: the length of T, for which M+K+1 always suffices; out: the number of knots
/// - t: out: the N knots
/// - nk1: out: the number of coefficients, N-K-1
/// - c: out: the NK1 B-spline coefficients
/// - ier: out: 0 within 1% of S; -1 interpolates; -2 close to a polynomial; 1 N is too small, or no
///   memory; 2, 3 no convergence; 4 beyond this precision; 10 bad input
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn smoot_(
    x: *const f32, y: *const f32, w: *const f32, m: *const i32, xi: *const f32, xe: *const f32, k: *const i32,
    s: *const f32, n: *mut i32, t: *mut f32, nk1: *mut i32, c: *mut f32, ier: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::smoot(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier) }
}

/// SMOOTD: smoot_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn smootd_(
    x: *const f64, y: *const f64, w: *const f64, m: *const i32, xi: *const f64, xe: *const f64, k: *const i32,
    s: *const f64, n: *mut i32, t: *mut f64, nk1: *mut i32, c: *mut f64, ier: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::smoot(x, y, w, m, xi, xe, k, s, n, t, nk1, c, ier) }
}

/// DERIV: a derivative of SMOOT's spline at one point. NaN for bad input.
///
/// - t: the N knots
/// - n: their number
/// - c: the NK1 coefficients
/// - nk1: their number
/// - nu: which derivative, 0 for the value; the result is 0 outside 0..K
/// - arg: the point
/// - l: the piece, from K+1 to NK1: normally T(L) <= ARG < T(L+1)
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn deriv_(
    t: *const f32, n: *const i32, c: *const f32, nk1: *const i32, nu: *const i32, arg: *const f32, l: *const i32,
) -> f32 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::deriv(t, n, c, nk1, nu, arg, l) }
}

/// DERIVD: deriv_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn derivd_(
    t: *const f64, n: *const i32, c: *const f64, nk1: *const i32, nu: *const i32, arg: *const f64, l: *const i32,
) -> f64 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::deriv(t, n, c, nk1, nu, arg, l) }
}

/// SPLINT: the integral of SMOOT's spline. NaN for bad input.
///
/// - t: the N knots
/// - n: their number
/// - c: the NK1 coefficients
/// - nk1: their number
/// - alfa: the limit to start from, clamped to the spline's interval
/// - beta: the limit to end at, likewise
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn splint_(
    t: *const f32, n: *const i32, c: *const f32, nk1: *const i32, alfa: *const f32, beta: *const f32,
) -> f32 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::splint(t, n, c, nk1, alfa, beta) }
}

/// SPLINTD: splint_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn splintd_(
    t: *const f64, n: *const i32, c: *const f64, nk1: *const i32, alfa: *const f64, beta: *const f64,
) -> f64 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::splint(t, n, c, nk1, alfa, beta) }
}

/// BSPLIN: K1 times the integral of one B-spline from Y upwards. NaN for bad input.
///
/// - t: the N knots
/// - n: their number, at least L+K1
/// - k1: the order: the degree plus 1
/// - l: the B-spline, which starts at T(L)
/// - y: the lower limit
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bsplin_(
    t: *const f32, n: *const i32, k1: *const i32, l: *const i32, y: *const f32,
) -> f32 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::bsplin(t, n, k1, l, y) }
}

/// BSPLIND: bsplin_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bsplind_(
    t: *const f64, n: *const i32, k1: *const i32, l: *const i32, y: *const f64,
) -> f64 {
    // SAFETY: the caller keeps the documented contract.
    unsafe { dierckx::bsplin(t, n, k1, l, y) }
}

/// BANDET: the Cholesky factor of a positive definite band matrix.
///
/// - g: in: G(100,LS), with element (i, i-LS+j) in G(i,j); out: its factor, for BANSOL
/// - ls: in: the number of diagonals, from the main one down
/// - nk1: in: the order of the matrix, at most 100
/// - ier: out: 0, or -1 if it is not positive definite or the input is bad; G is then unchanged
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bandet_(
    g: *mut f32, ls: *const i32, nk1: *const i32, ier: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { band::bandet(g, ls, nk1, ier) }
}

/// BANDETD: bandet_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bandetd_(
    g: *mut f64, ls: *const i32, nk1: *const i32, ier: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { band::bandet(g, ls, nk1, ier) }
}

/// BANSOL: solves a system that BANDET has factored.
///
/// - g: in: the factor, G(100,LS)
/// - ls: in: as for BANDET
/// - nk1: in: as for BANDET
/// - z: in: the right-hand side, NK1 elements
/// - c: out: the solution, NK1 elements; NaN for bad input. May be Z
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bansol_(
    g: *const f32, ls: *const i32, nk1: *const i32, z: *const f32, c: *mut f32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { band::bansol(g, ls, nk1, z, c) }
}

/// BANSOLD: bansol_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn bansold_(
    g: *const f64, ls: *const i32, nk1: *const i32, z: *const f64, c: *mut f64,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { band::bansol(g, ls, nk1, z, c) }
}

/// TG03A: a spline and its derivatives at one point. Sets IFAIL in tg03b_.
///
/// - k: in: the order (the degree plus 1), at least 1
/// - mpk: in: the number of coefficients, at least K
/// - a: in: the MPK coefficients
/// - t: in: the MPK+K knots
/// - mp2k: not used
/// - wk: not used
/// - iw: not used
/// - xvalue: in: the point
/// - id: in: the number of results wanted; r = max(1, min(ID, K)) are given
/// - s: out: the value and r-1 derivatives; zeros outside T(K)..T(MPK+1); untouched if IFAIL is
///   not 0; NaN for other bad input
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn tg03a_(
    k: *const i32, mpk: *const i32, a: *const f32, t: *const f32, mp2k: *const i32, wk: *mut f32, iw: *const i32,
    xvalue: *const f32, id: *const i32, s: *mut f32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { hsl::tg03a::<_, _, false>(k, mpk, a, t, mp2k, wk, iw, xvalue, id, s) }
}

/// TG03AD: tg03a_ in double precision, with the same arguments. Sets IFAIL in tg03bd_.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn tg03ad_(
    k: *const i32, mpk: *const i32, a: *const f64, t: *const f64, mp2k: *const i32, wk: *mut f64, iw: *const i32,
    xvalue: *const f64, id: *const i32, s: *mut f64,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { hsl::tg03a::<_, _, true>(k, mpk, a, t, mp2k, wk, iw, xvalue, id, s) }
}

/// TB06A: the interpolating spline on given knots, in the form that TG03A takes.
///
/// - n: in: the number of points
/// - x: in: N abscissae, strictly increasing
/// - f: in: N ordinates
/// - k: in: the order, from 1 to N
/// - nmk: not used
/// - eta: in: N-K interior knots in order, with X(j) < ETA(j) < X(j+K)
/// - il: not used
/// - an: not used
/// - isw: in: the length of WK, at least N+K
/// - wk: out: all N+K knots
/// - a: out: the N coefficients; NaN for bad input
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn tb06a_(
    n: *const i32, x: *const f32, f: *const f32, k: *const i32, nmk: *const i32, eta: *const f32, il: *mut i32,
    an: *mut f32, isw: *const i32, wk: *mut f32, a: *mut f32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { hsl::tb06a(n, x, f, k, nmk, eta, il, an, isw, wk, a) }
}

/// TB06AD: tb06a_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn tb06ad_(
    n: *const i32, x: *const f64, f: *const f64, k: *const i32, nmk: *const i32, eta: *const f64, il: *mut i32,
    an: *mut f64, isw: *const i32, wk: *mut f64, a: *mut f64,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { hsl::tb06a(n, x, f, k, nmk, eta, il, an, isw, wk, a) }
}

/// SMOOTH: the smoothest cubic spline whose sum of ((s(X) - Y) / DY)^2 is at most S.
///
/// From X(i) to X(i+1) it is A(i) + B(i) h + C(i) h^2 + D(i) h^3, with h = x - X(i). Only elements
/// N1 to N2 of each array are used. Bad input gives NaN in A, B, C and D.
///
/// - n1: in: the first point, counting from 1
/// - n2: in: the last point, above N1
/// - x: in: abscissae, strictly increasing or strictly decreasing
/// - y: in: ordinates
/// - dy: in: their standard deviations; 0 makes the spline pass through a point
/// - s: in: the bound on the residual; 0 or less interpolates
/// - a: out: the values
/// - b: out: the slopes
/// - c: out: half the second derivatives
/// - d: out: a sixth of the third derivatives
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn smooth_(
    n1: *const i32, n2: *const i32, x: *const f32, y: *const f32, dy: *const f32, s: *const f32, a: *mut f32,
    b: *mut f32, c: *mut f32, d: *mut f32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { reinsch::smooth(n1, n2, x, y, dy, s, a, b, c, d) }
}

/// SMOOTHD: smooth_ in double precision, with the same arguments.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn smoothd_(
    n1: *const i32, n2: *const i32, x: *const f64, y: *const f64, dy: *const f64, s: *const f64, a: *mut f64,
    b: *mut f64, c: *mut f64, d: *mut f64,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { reinsch::smooth(n1, n2, x, y, dy, s, a, b, c, d) }
}

/// SPLFIT: the cubic spline on given knots that minimises the sum of (w (y - s(t)))^2.
///
/// - tyw: in: TYW(M,NCOL), with columns t, y and w, in any order of t; points without w > 0 are dropped
/// - m: in: the number of points
/// - ncol: in: 3, or 2 for unit weights
/// - x: in: NX knots in order, the first and the last not repeated
/// - nx: in: their number
/// - bc: in: BC(2,4), or NULL. Row 1 demands BC(1,1) s + BC(1,2) s' + BC(1,3) s'' = BC(1,4) at X(1),
///   and row 2 the same at X(NX). A row of zeros demands nothing
/// - c: out: the NX+2 B-spline coefficients
/// - pp: out: PP(5,NX): in each of NP columns a break, then the coefficients of 1, h, h^2 and h^3
/// - np: out: the number of distinct knots
/// - sdy: out: the estimated standard deviation of the data
/// - sdc: out: that of each of the NX+2 coefficients
/// - fail: out: 0; 1 NX < 2; 2 knots out of order; 3 a point outside them; 4 too few points;
///   5 too few in some stretch; 6 other bad input, or no memory
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn splfit_(
    tyw: *const f64, m: *const i32, ncol: *const i32, x: *const f64, nx: *const i32, bc: *const f64, c: *mut f64,
    pp: *mut f64, np: *mut i32, sdy: *mut f64, sdc: *mut f64, fail: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { splfit::splfit(tyw, m, ncol, x, nx, bc, c, pp, np, sdy, sdc, fail) }
}

/// SPLVAL: values, standard deviations or extrema of SPLFIT's spline.
///
/// - x: in: SPLFIT's NX knots (read if SP = 1)
/// - nx: in: their number
/// - c: in: SPLFIT's NX+2 coefficients (read if SP = 1)
/// - pp: in: SPLFIT's PP(5,NP) (read unless SP = 1)
/// - np: in: its number of columns
/// - sdc: in: SPLFIT's NX+2 standard deviations (read if SP = 1)
/// - t: in: NT points in any order (only the first if SP = 1, none if SP = 2)
/// - nt: in: their number
/// - sp: in: 0 for s(T), continued by parabolas; 1 for F(2,3): s, s' and s'' at T(1), each above its
///   standard deviation; 2 for the zeros of s'
/// - f: out: the results
/// - nf: in: the length of F; out: the number of results, or on FAIL = 3 the number needed
/// - fail: out: 0; 1 bad SP; 2 T(1) outside the knots with SP = 1; 3 F too short; 6 other bad input
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn splval_(
    x: *const f64, nx: *const i32, c: *const f64, pp: *const f64, np: *const i32, sdc: *const f64, t: *const f64,
    nt: *const i32, sp: *const i32, f: *mut f64, nf: *mut i32, fail: *mut i32,
) {
    // SAFETY: the caller keeps the documented contract.
    unsafe { splval::splval(x, nx, c, pp, np, sdc, t, nt, sp, f, nf, fail) }
}
