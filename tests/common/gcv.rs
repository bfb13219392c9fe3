//! GCVSPL, SPLDER and CUBGCV, called with arrays of the documented size.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call passes live arrays of the documented sizes")]

use super::legacy::watch::explained;
use super::legacy::{knotwork_gcv_cubgcv_, knotwork_gcv_gcvspl_, knotwork_gcv_splder_, last_error};

type Int = *const i32;
type In = *const f64;
pub type GcvsplFn =
    unsafe extern "C" fn(In, In, Int, In, In, Int, Int, Int, Int, In, *mut f64, Int, *mut f64, *mut i32);

/// What the outputs hold before a call.
pub const UNTOUCHED: f64 = -7.25;

#[derive(Clone, Debug)]
pub struct Gcvspl {
    pub m: i32,
    pub x: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    pub wx: Vec<f64>,
    pub wy: Vec<f64>,
    /// WK as the last call left it.
    pub work: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct GcvsplResult {
    pub ier: i32,
    pub c: Vec<Vec<f64>>,
    pub wk: [f64; 6],
}

impl GcvsplResult {
    pub fn spare(&self) -> f64 {
        self.wk[2]
    }

    pub fn p(&self) -> f64 {
        self.wk[3]
    }

    pub fn freedom(&self) -> f64 {
        self.c[0].len() as f64 - self.spare()
    }
}

impl Gcvspl {
    /// One column, with weights of 1.
    pub fn new(m: usize, x: &[f64], y: &[f64]) -> Self {
        let (x, columns, wx) = (x.to_vec(), vec![y.to_vec()], vec![1.0; x.len()]);
        Self { m: m as i32, x, columns, wx, wy: vec![1.0], work: Vec::new() }
    }

    /// Y and C have rows to spare, which must be neither read nor written.
    pub fn call_with(&mut self, routine: GcvsplFn, md: i32, val: f64) -> GcvsplResult {
        let (count, k) = (self.x.len(), self.columns.len());
        let y: Vec<f64> = self.columns.iter().flat_map(|column| [&column[..count], &[f64::NAN]].concat()).collect();
        let (mut c, mut ier, n) = (vec![UNTOUCHED; (count + 2) * k], -1, count as i32);
        self.work.resize(6 * (count * self.m.clamp(0, 6) as usize + 1) + count, UNTOUCHED);
        let (x, wx, wy, wk) = (self.x.as_ptr(), self.wx.as_ptr(), self.wy.as_ptr(), self.work.as_mut_ptr());
        let (ny, nc, out) = (n + 1, n + 2, c.as_mut_ptr());
        unsafe { routine(x, y.as_ptr(), &ny, wx, wy, &self.m, &n, &(k as i32), &md, &val, out, &nc, wk, &mut ier) };
        assert!(c.chunks(count + 2).all(|column| column[count..] == [UNTOUCHED; 2]));
        let c = c.chunks(count + 2).map(|column| column[..count].to_vec()).collect();
        GcvsplResult { ier, c, wk: self.work[..6].try_into().unwrap() }
    }

    /// Success must be finite, and failure must leave a message and the outputs as they were.
    #[track_caller]
    pub fn call(&mut self, md: i32, val: f64) -> GcvsplResult {
        let before: Vec<f64> = (0..6).map(|index| self.work.get(index).copied().unwrap_or(UNTOUCHED)).collect();
        let result = explained("GCVSPL", || self.call_with(knotwork_gcv_gcvspl_, md, val), |result| result.ier != 0);
        assert!(self.work.iter().skip(8).all(|&value| value == UNTOUCHED));
        if result.ier == 0 {
            assert!(result.c.iter().flatten().chain(&result.wk).all(|value| value.is_finite()), "{result:?}");
        } else {
            assert_eq!(format!("{:?}", result.wk), format!("{before:?}"));
            assert!(result.c.iter().flatten().all(|&value| value == UNTOUCHED));
        }
        result
    }

    #[track_caller]
    pub fn fit(&mut self, md: i32, val: f64) -> GcvsplResult {
        let result = self.call(md, val);
        assert_eq!(result.ier, 0, "{}", last_error());
        result
    }

    pub fn evaluate(&self, c: &[f64], derivative: i32, at: &[f64]) -> Vec<f64> {
        let mut l = 0;
        at.iter().map(|&t| splder(derivative, self.m, t, &self.x, c, &mut l)).collect()
    }

    /// The first column's spline at the knots.
    pub fn fitted(&self, result: &GcvsplResult) -> Vec<f64> {
        self.evaluate(&result.c[0], 0, &self.x)
    }
}

pub fn splder(ider: i32, m: i32, t: f64, x: &[f64], c: &[f64], l: &mut i32) -> f64 {
    assert_eq!(x.len(), c.len());
    unsafe { knotwork_gcv_splder_(&ider, &m, &(x.len() as i32), &t, x.as_ptr(), c.as_ptr(), l, std::ptr::null_mut()) }
}

#[derive(Clone, Debug)]
pub struct Cubgcv {
    pub x: Vec<f64>,
    pub f: Vec<f64>,
    pub df: Vec<f64>,
    pub ic: i32,
    pub job: i32,
}

#[derive(Clone, Debug)]
pub struct CubgcvResult {
    pub ier: i32,
    pub y: Vec<f64>,
    pub c: [Vec<f64>; 3],
    pub var: f64,
    pub se: Vec<f64>,
    pub wk: [f64; 7],
}

impl Cubgcv {
    /// With deviations of 1, and standard errors.
    pub fn new(x: &[f64], f: &[f64]) -> Self {
        Self { x: x.to_vec(), f: f.to_vec(), df: vec![1.0; x.len()], ic: x.len() as i32, job: 1 }
    }

    /// Success must be finite, and nothing may be written but what is documented.
    #[track_caller]
    pub fn call(&self, given: f64) -> CubgcvResult {
        let (n, rows) = (self.x.len(), self.ic.max(1) as usize);
        let [mut y, mut se, mut c, mut wk] = [n, n, 3 * rows, 7 * (n + 2)].map(|len| vec![UNTOUCHED; len]);
        let (mut var, mut ier, [x, f, df]) = (given, -1, [&self.x, &self.f, &self.df].map(|array| array.as_ptr()));
        let call = || {
            let [y, se, c, wk] = [&mut y, &mut se, &mut c, &mut wk].map(|array| array.as_mut_ptr());
            unsafe {
                knotwork_gcv_cubgcv_(x, f, df, &(n as i32), y, c, &self.ic, &mut var, &self.job, se, wk, &mut ier)
            };
            ier
        };
        let ier = explained("CUBGCV", call, |&ier| ier != 0);
        let is_untouched = |values: &[f64]| values.iter().all(|&value| value == UNTOUCHED);
        let set = if ier == 0 { n - 1 } else { 0 };
        assert!([&y, &se, &c, &wk].into_iter().flatten().all(|value| value.is_finite()), "{self:?}");
        assert!(c.chunks(rows).all(|column| is_untouched(&column[set..])));
        assert!(is_untouched(&wk[7..]) && (ier == 0 || (is_untouched(&y) && is_untouched(&wk))));
        assert!((ier == 0 && self.job == 1) || is_untouched(&se));
        assert!((ier == 0 && given < 0.0) || var.to_bits() == given.to_bits());
        let c = [0, 1, 2].map(|column| c[column * rows..][..set].to_vec());
        CubgcvResult { ier, y, c, var, se, wk: wk[..7].try_into().unwrap() }
    }

    #[track_caller]
    pub fn fit(&self, var: f64) -> CubgcvResult {
        let result = self.call(var);
        assert_eq!(result.ier, 0, "{}", last_error());
        result
    }
}
