//! The exported legacy routines, called as a Fortran program would, with arrays of the documented size.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call passes live arrays of the documented sizes")]

pub mod watch;

use knotwork as _;
use std::ffi::{CStr, c_char};

include!("routines.rs");

type Int = *const i32;

pub type SmootFn<R> = unsafe extern "C" fn(
    *const R,
    *const R,
    *const R,
    Int,
    *const R,
    *const R,
    Int,
    *const R,
    *mut i32,
    *mut R,
    *mut i32,
    *mut R,
    *mut i32,
);

/// The routines of one precision.
#[rustfmt::skip]
pub trait Real: Copy + Default + Into<f64> + 'static {
    fn nearest(value: f64) -> Self;
    const SMOOT: SmootFn<Self>;
    const DERIV: unsafe extern "C" fn(*const Self, Int, *const Self, Int, Int, *const Self, Int) -> Self;
    const SPLINT: unsafe extern "C" fn(*const Self, Int, *const Self, Int, *const Self, *const Self) -> Self;
    const BSPLIN: unsafe extern "C" fn(*const Self, Int, Int, Int, *const Self) -> Self;
    const BANDET: unsafe extern "C" fn(*mut Self, Int, Int, *mut i32);
    const BANSOL: unsafe extern "C" fn(*const Self, Int, Int, *const Self, *mut Self);
    const TG03A: unsafe extern "C" fn(Int, Int, *const Self, *const Self, Int, *mut Self, Int, *const Self, Int, *mut Self);
    const TB06A: unsafe extern "C" fn(Int, *const Self, *const Self, Int, Int, *const Self, *mut i32, *mut Self, Int, *mut Self, *mut Self);
    const SMOOTH: unsafe extern "C" fn(Int, Int, *const Self, *const Self, *const Self, *const Self, *mut Self, *mut Self, *mut Self, *mut Self);
}

#[rustfmt::skip]
macro_rules! precision {
    ($R:ty, $smoot:ident, $deriv:ident, $splint:ident, $bsplin:ident, $bandet:ident, $bansol:ident, $tg03a:ident, $tb06a:ident, $smooth:ident) => {
        impl Real for $R {
            fn nearest(value: f64) -> Self { value as $R }
            const SMOOT: SmootFn<Self> = $smoot;
            const DERIV: unsafe extern "C" fn(*const Self, Int, *const Self, Int, Int, *const Self, Int) -> Self = $deriv;
            const SPLINT: unsafe extern "C" fn(*const Self, Int, *const Self, Int, *const Self, *const Self) -> Self = $splint;
            const BSPLIN: unsafe extern "C" fn(*const Self, Int, Int, Int, *const Self) -> Self = $bsplin;
            const BANDET: unsafe extern "C" fn(*mut Self, Int, Int, *mut i32) = $bandet;
            const BANSOL: unsafe extern "C" fn(*const Self, Int, Int, *const Self, *mut Self) = $bansol;
            const TG03A: unsafe extern "C" fn(Int, Int, *const Self, *const Self, Int, *mut Self, Int, *const Self, Int, *mut Self) = $tg03a;
            const TB06A: unsafe extern "C" fn(Int, *const Self, *const Self, Int, Int, *const Self, *mut i32, *mut Self, Int, *mut Self, *mut Self) = $tb06a;
            const SMOOTH: unsafe extern "C" fn(Int, Int, *const Self, *const Self, *const Self, *const Self, *mut Self, *mut Self, *mut Self, *mut Self) = $smooth;
        }
    };
}
precision!(f32, smoot_, deriv_, splint_, bsplin_, bandet_, bansol_, tg03a_, tb06a_, smooth_);
precision!(f64, smootd_, derivd_, splintd_, bsplind_, bandetd_, bansold_, tg03ad_, tb06ad_, smoothd_);

unsafe extern "C" {
    fn knotwork_last_error() -> *const c_char;
}

pub fn last_error() -> String {
    unsafe { CStr::from_ptr(knotwork_last_error()) }.to_string_lossy().into_owned()
}

#[track_caller]
pub fn assert_message(part: &str) {
    assert!(last_error().contains(part), "{:?} lacks {part:?}", last_error());
}

pub fn narrow<R: Real>(values: &[f64]) -> Vec<R> {
    values.iter().map(|&value| R::nearest(value)).collect()
}

pub fn widen<R: Real>(values: &[R]) -> Vec<f64> {
    values.iter().map(|&value| value.into()).collect()
}

/// As they would be stored in that precision.
pub fn rounded<R: Real>(values: &[f64]) -> Vec<f64> {
    widen(&narrow::<R>(values))
}

fn len<T>(values: &[T]) -> i32 {
    values.len() as i32
}

#[derive(Clone, Debug)]
pub struct SmootProblem {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub w: Vec<f64>,
    pub xi: f64,
    pub xe: f64,
    pub k: i32,
    pub s: f64,
    pub n: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SmootResult {
    pub ier: i32,
    pub n: i32,
    /// Empty if no fit was returned.
    pub spline: BSpline,
}

impl SmootProblem {
    /// With equal weights, the data's own interval and room for any number of knots.
    pub fn new(x: &[f64], y: &[f64], weight: f64, k: i32, s: f64) -> Self {
        Self {
            x: x.to_vec(),
            y: y.to_vec(),
            w: vec![weight; x.len()],
            xi: x[0],
            xe: x[x.len() - 1],
            k,
            s,
            n: len(x) + k + 1,
        }
    }

    pub fn solve<R: Real>(&self) -> SmootResult {
        self.solve_with(R::SMOOT)
    }

    pub fn solve_with<R: Real>(&self, routine: SmootFn<R>) -> SmootResult {
        let [x, y, w] = [&self.x, &self.y, &self.w].map(|values| narrow::<R>(values));
        let [xi, xe, s] = [self.xi, self.xe, self.s].map(R::nearest);
        let room = |count: i64| vec![R::default(); count.clamp(0, 1 << 24) as usize];
        let (mut t, mut c) = (room(self.n.into()), room(i64::from(self.n) - i64::from(self.k) - 1));
        let (mut n, mut nk1, mut ier) = (self.n, 0, 99);
        unsafe {
            routine(
                x.as_ptr(),
                y.as_ptr(),
                w.as_ptr(),
                &len(&x),
                &xi,
                &xe,
                &self.k,
                &s,
                &mut n,
                t.as_mut_ptr(),
                &mut nk1,
                c.as_mut_ptr(),
                &mut ier,
            )
        };
        let knot_count = if nk1 > 0 { nk1 + self.k + 1 } else { 0 };
        SmootResult { ier, n, spline: BSpline { t: widen(&t[..knot_count as usize]), c: widen(&c[..nk1 as usize]) } }
    }

    pub fn residual(&self, spline: &BSpline) -> f64 {
        spline.values(&self.x).iter().zip(&self.y).zip(&self.w).map(|((s, y), w)| w * (y - s).powi(2)).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct BSpline {
    pub t: Vec<f64>,
    pub c: Vec<f64>,
}

impl BSpline {
    pub fn order(&self) -> usize {
        self.t.len() - self.c.len()
    }

    /// DERIV's L for a point.
    pub fn interval(&self, x: f64) -> i32 {
        (self.order() + self.t[self.order()..self.c.len()].partition_point(|&knot| knot <= x)) as i32
    }

    /// By DERIVD.
    pub fn values(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .map(|x| unsafe {
                f64::DERIV(self.t.as_ptr(), &len(&self.t), self.c.as_ptr(), &len(&self.c), &0, x, &self.interval(*x))
            })
            .collect()
    }

    pub fn deriv<R: Real>(&self, nu: i32, x: f64, l: i32) -> f64 {
        let (t, c) = (narrow::<R>(&self.t), narrow::<R>(&self.c));
        unsafe { R::DERIV(t.as_ptr(), &len(&t), c.as_ptr(), &len(&c), &nu, &R::nearest(x), &l) }.into()
    }

    pub fn splint<R: Real>(&self, from: f64, to: f64) -> f64 {
        let (t, c) = (narrow::<R>(&self.t), narrow::<R>(&self.c));
        unsafe { R::SPLINT(t.as_ptr(), &len(&t), c.as_ptr(), &len(&c), &R::nearest(from), &R::nearest(to)) }.into()
    }

    pub fn bsplin<R: Real>(&self, l: i32, y: f64) -> f64 {
        let t = narrow::<R>(&self.t);
        unsafe { R::BSPLIN(t.as_ptr(), &len(&t), &(self.order() as i32), &l, &R::nearest(y)) }.into()
    }

    pub fn tg03a<R: Real>(&self, x: f64, id: i32) -> Vec<f64> {
        let (t, c, k) = (narrow::<R>(&self.t), narrow::<R>(&self.c), self.order() as i32);
        let (mut work, mut s) = (vec![R::default(); 2 * k as usize], vec![R::default(); id.clamp(1, k) as usize]);
        unsafe {
            R::TG03A(
                &k,
                &len(&c),
                c.as_ptr(),
                t.as_ptr(),
                &len(&t),
                work.as_mut_ptr(),
                &(2 * k),
                &R::nearest(x),
                &id,
                s.as_mut_ptr(),
            )
        };
        widen(&s)
    }
}

pub fn tb06a<R: Real>(x: &[f64], f: &[f64], eta: &[f64]) -> BSpline {
    let [x, f, eta] = [x, f, eta].map(narrow::<R>);
    let (n, k) = (len(&x), len(&x) - len(&eta));
    let (mut wk, mut a) = (vec![R::default(); (2 * n + 3 * k) as usize], x.clone());
    let (mut il, mut an) = (vec![0; x.len()], vec![R::default(); (n * k) as usize]);
    unsafe {
        R::TB06A(
            &n,
            x.as_ptr(),
            f.as_ptr(),
            &k,
            &(n - k),
            eta.as_ptr(),
            il.as_mut_ptr(),
            an.as_mut_ptr(),
            &len(&wk),
            wk.as_mut_ptr(),
            a.as_mut_ptr(),
        )
    };
    BSpline { t: widen(&wk[..(n + k) as usize]), c: widen(&a) }
}

/// A, B, C and D, which hold 7 wherever SMOOTH leaves them alone.
pub fn smooth_from<R: Real>(n1: i32, x: &[f64], y: &[f64], dy: &[f64], s: f64) -> [Vec<f64>; 4] {
    let [x, y, dy] = [x, y, dy].map(narrow::<R>);
    let mut out = [(); 4].map(|()| vec![R::nearest(7.0); x.len()]);
    let [a, b, c, d] = out.each_mut().map(|array| array.as_mut_ptr());
    unsafe { R::SMOOTH(&n1, &len(&x), x.as_ptr(), y.as_ptr(), dy.as_ptr(), &R::nearest(s), a, b, c, d) };
    out.map(|array| widen(&array))
}

pub fn smooth<R: Real>(x: &[f64], y: &[f64], dy: &[f64], s: f64) -> [Vec<f64>; 4] {
    smooth_from::<R>(1, x, y, dy, s)
}

#[derive(Debug)]
pub struct Splfit {
    pub x: Vec<f64>,
    pub c: Vec<f64>,
    pub pp: Vec<f64>,
    pub sdy: f64,
    pub sdc: Vec<f64>,
}

/// `w` may be empty. The error is FAIL.
pub fn splfit(t: &[f64], y: &[f64], w: &[f64], x: &[f64], bc: [[f64; 4]; 2]) -> Result<Splfit, i32> {
    let (tyw, bc) = ([t, y, w].concat(), [0, 1, 2, 3].map(|column| [bc[0][column], bc[1][column]]));
    let mut fit = Splfit {
        x: x.to_vec(),
        c: vec![0.0; x.len() + 2],
        pp: vec![0.0; 5 * x.len()],
        sdy: 0.0,
        sdc: vec![0.0; x.len() + 2],
    };
    let (ncol, mut np, mut fail) = (if w.is_empty() { 2 } else { 3 }, 0, 99);
    let (c, pp, sdc) = (fit.c.as_mut_ptr(), fit.pp.as_mut_ptr(), fit.sdc.as_mut_ptr());
    unsafe {
        splfit_(
            tyw.as_ptr(),
            &len(t),
            &ncol,
            x.as_ptr(),
            &len(x),
            bc.as_ptr().cast(),
            c,
            pp,
            &mut np,
            &mut fit.sdy,
            sdc,
            &mut fail,
        )
    };
    let is_untouched =
        np == 0 && [&fit.c, &fit.pp, &fit.sdc, &vec![fit.sdy]].into_iter().flatten().all(|&it| it == 0.0);
    assert!(fail == 0 || is_untouched);
    fit.pp.truncate(5 * np as usize);
    if fail == 0 { Ok(fit) } else { Err(fail) }
}

impl Splfit {
    /// The error is FAIL and NF.
    pub fn splval(&self, t: &[f64], sp: i32, room: usize) -> Result<Vec<f64>, (i32, i32)> {
        let (mut f, mut nf, mut fail) = (vec![0.0; room], room as i32, 99);
        let (x, c, pp, sdc) = (self.x.as_ptr(), self.c.as_ptr(), self.pp.as_ptr(), self.sdc.as_ptr());
        unsafe {
            splval_(
                x,
                &len(&self.x),
                c,
                pp,
                &(len(&self.pp) / 5),
                sdc,
                t.as_ptr(),
                &len(t),
                &sp,
                f.as_mut_ptr(),
                &mut nf,
                &mut fail,
            )
        };
        if fail == 0 { Ok(f[..nf as usize].to_vec()) } else { Err((fail, nf)) }
    }

    pub fn values(&self, t: &[f64]) -> Vec<f64> {
        self.splval(t, 0, t.len()).unwrap()
    }
}
