//! The targets for GCVSPL, SPLDER and CUBGCV. Their wrappers check that success is finite, and failure explained.

use super::input::Input;
use super::targets::misfit;
use crate::common::gcv::{self, Cubgcv, Gcvspl};
use crate::common::legacy::watch::explained;
use crate::common::{largest, map};

/// Of the data's size: the most by which the routines let a curve stray from its fitted values.
const STRAY: f64 = 1e-3;

/// The curves must have the residual that is reported for them.
pub fn gcvspl(input: &mut Input) {
    let (m, count, k) = (1 + input.below(6), input.below(40), 1 + input.below(2) * input.below(6));
    let (x, wx, wy) = (input.increasing(count), input.positive(count), input.positive(k));
    let columns = (0..k).map(|_| input.values(count)).collect();
    let mut problem = Gcvspl { m: input.integer(m), x, columns, wx, wy, work: Vec::new() };
    for sign in [1, -1] {
        let mode = 1 + input.below(4);
        let md = input.integer(mode).wrapping_mul(sign);
        let val = input.number() * if input.one_in(2) { 1e-3f64.powi(input.below(8) as i32) } else { 1.0 };
        let result = problem.call(md, val);
        if result.ier != 0 {
            continue;
        }
        assert!((0.0..=(count - problem.m as usize) as f64 + 1e-6).contains(&result.spare()), "{problem:?} {result:?}");
        // SPLDER's own sums or quotients would overflow.
        if largest(&result.c.concat()) > 1e300 || problem.x.windows(2).any(|pair| pair[1] - pair[0] < 1e-300) {
            continue;
        }
        let (mut total, mut slack) = (0f64, 1e-150f64);
        for ((c, y), wy) in result.c.iter().zip(&problem.columns).zip(&problem.wy) {
            let sigma = problem.wx.iter().map(|wx| ((count * k) as f64).sqrt() / wx.sqrt() / wy.sqrt());
            let inner = &c[problem.m as usize - 1..=count - problem.m as usize];
            let stray = STRAY * largest(y) + 4.0 * f64::EPSILON * largest(inner);
            let (miss, blur) = misfit(&problem.evaluate(c, 0, &problem.x), y, sigma, stray);
            (total, slack) = (total.hypot(miss), slack.hypot(blur));
        }
        assert!((total - result.wk[1].sqrt()).abs() <= slack, "{total} for {md} {val} {problem:?} {result:?}");
        if input.one_in(4) {
            problem.work[3] = input.number();
        }
    }
}

pub fn splder(input: &mut Input) {
    let (m, count) = (1 + input.below(15), input.below(70));
    let (x, c, derivative) = (input.increasing(count), input.values(count), input.below(2 * m + 1));
    let t = if input.one_in(2) { input.number() } else { x.get(input.below(70)).copied().unwrap_or(0.5) };
    let (ider, m, mut l) = (input.integer(derivative), input.integer(m), input.integer(count / 2));
    let value = explained("SPLDER", || gcv::splder(ider, m, t, &x, &c, &mut l), |value| value.is_nan());
    assert!(!value.is_infinite());
    if !value.is_nan() && ider / 2 < m && x.is_sorted() {
        assert_eq!(l as usize, x.iter().filter(|&&knot| knot <= t).count());
    }
}

/// The values must have the residual that is reported for them, and no error may exceed its point's own.
pub fn cubgcv(input: &mut Input) {
    let count = input.below(50);
    let (x, f, df) = (input.increasing(count), input.values(count), input.positive(count));
    let problem = Cubgcv { x, f, df, ic: input.length(count), job: input.integer(1) };
    let result = problem.call(if input.one_in(2) { -1.0 } else { input.number() });
    if result.ier != 0 {
        return;
    }
    let relative = map(&problem.df, |df| df / largest(&problem.df));
    let unit = relative.iter().copied().fold(0.0, f64::hypot) / count as f64;
    let (miss, slack) = misfit(&result.y, &problem.f, relative.iter().map(|df| df / unit), STRAY * largest(&problem.f));
    assert!((miss - result.wk[3].sqrt()).abs() <= slack + 1e-150, "{miss} for {problem:?} {result:?}");
    assert!((0.0..=1.0).contains(&result.wk[0]) && (0.0..=count as f64 - 1.999).contains(&result.wk[1]));
    let is_within = |(error, df): (&f64, &f64)| *error <= 1.001 * df * (result.var.sqrt() + 1e-150) + 1e-300;
    assert!(result.se.iter().zip(&problem.df).all(is_within), "{problem:?} {result:?}");
}
