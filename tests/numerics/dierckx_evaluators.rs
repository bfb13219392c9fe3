//! DERIV, SPLINT, BSPLIN, BANDET and BANSOL.

use crate::common::legacy::*;
use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use fastrand::Rng;

/// The cubic x^3 - x on [0, 4]. Its coefficients are its polar form at the knots.
fn cubic() -> BSpline {
    let t = linspace(-3.0, 7.0, 11);
    let c = t[1..10].windows(3).map(|u| u[0] * u[1] * u[2] - (u[0] + u[1] + u[2]) / 3.0).collect();
    BSpline { t, c }
}

#[test]
fn deriv_extends_its_piece_and_is_zero_beyond_the_degree() {
    let derivatives: Vec<f64> = (-1..=4).map(|nu| cubic().deriv::<f64>(nu, 9.0, 5)).collect();
    assert_close(&derivatives, &[0.0, 720.0, 242.0, 54.0, 6.0, 0.0], 1e-14, "x^3 - x at 9");
    assert_relative_eq!(cubic().deriv::<f32>(1, 2.5, 6), 17.75);
}

#[test]
fn splint_clamps_its_limits_and_changes_sign_with_them() {
    let antiderivative = |x: f64| x.powi(4) / 4.0 - x * x / 2.0;
    let limits = [f64::NEG_INFINITY, -2.0, -1.0, 0.0, 0.25, 1.0, 1.5, 3.75, 4.0, 5.0, 6.0];
    for (from, to) in limits.iter().flat_map(|&from| limits.map(|to| (from, to))) {
        let exact = antiderivative(to.clamp(0.0, 4.0)) - antiderivative(from.clamp(0.0, 4.0));
        assert_abs_diff_eq!(cubic().splint::<f64>(from, to), exact, epsilon = 1e-13);
    }
    let sliver = 2f64.powi(-40);
    assert_relative_eq!(
        cubic().splint::<f64>(3.0 - sliver, 3.0 + sliver),
        48.0 * sliver,
        max_relative = 1e-14,
        epsilon = 0.0
    );
}

#[test]
fn bsplin_is_the_integral_of_one_b_spline() {
    let knots = vec![0.0, 0.5, 1.0, 1.0, 2.0, 4.0];
    for y in linspace(-1.0, 5.0, 25) {
        // Three Gauss points integrate a quartic exactly.
        let gauss = |pair: &[f64]| {
            let (middle, half) = (pair[0].max(y).midpoint(pair[1].max(y)), 0.5 * (pair[1].max(y) - pair[0].max(y)));
            let at = |node: f64| dense::b_spline(&knots, 0, 4, 0, middle + half * node * 0.6f64.sqrt());
            half * (5.0 * at(-1.0) + 8.0 * at(0.0) + 5.0 * at(1.0)) / 9.0
        };
        let exact = 5.0 * knots.windows(2).map(gauss).sum::<f64>();
        assert_abs_diff_eq!(BSpline { t: knots.clone(), c: vec![0.0] }.bsplin::<f64>(1, y), exact, epsilon = 1e-14);
    }
}

#[test]
fn bad_input_gives_nan_and_a_message() {
    let refused = |result: f64, message: &str| {
        assert!(result.is_nan());
        assert_message(message);
    };
    let mut spline = cubic();
    refused(spline.deriv::<f64>(0, 1.0, 3), "L = 3 is not between");
    refused(spline.deriv::<f32>(0, 1.0, 8), "L = 8");
    refused(spline.deriv::<f64>(3, f64::NAN, 4), "ARG = NaN");
    refused(spline.deriv::<f32>(0, 1e30, 4), "beyond the floating-point range");
    refused(spline.splint::<f64>(0.0, f64::NAN), "BETA = NaN");
    refused(spline.bsplin::<f64>(8, 1.0), "N = 11 is less than L+K1");
    spline.c[1] = f64::INFINITY;
    refused(spline.splint::<f64>(0.0, 4.0), "C(2) = inf");
    spline.t[6] = 1.5;
    refused(spline.deriv::<f64>(0, 1.0, 7), "T(7) = 1.5 is less than");
    refused(BSpline { t: vec![0.0; 3], c: vec![0.0; 3] }.splint::<f64>(0.0, 1.0), "N = 3 is not above NK1");
}

#[test]
fn bandet_leaves_the_cholesky_factor_that_bansol_solves_with() {
    let mut rng = Rng::with_seed(6);
    for (size, width) in [(1, 1), (5, 1), (3, 7), (40, 4), (100, 7), (100, 40)] {
        let factor: Vec<Vec<f64>> = (0..size)
            .map(|i| {
                (0..size)
                    .map(|j| {
                        if j == i {
                            4.0 + rng.f64()
                        } else if j < i && i - j < width {
                            rng.f64() - 0.5
                        } else {
                            0.0
                        }
                    })
                    .collect()
            })
            .collect();
        let stored = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
            let inside = |at: usize| (at % 100 + at / 100 + 1).checked_sub(width).filter(|_| at % 100 < size);
            (0..100 * width).map(|at| inside(at).map_or(-7.0, |column| entry(at % 100, column))).collect()
        };
        let mut g = stored(&|i, j| dense::dot(&factor[i], &factor[j]));
        let solution: Vec<f64> = (0..size).map(|_| normal(&mut rng)).collect();
        let z: Vec<f64> =
            factor.iter().map(|row| (0..size).map(|j| dense::dot(row, &factor[j]) * solution[j]).sum()).collect();
        let (mut ier, mut c) = (9, vec![0.0; size]);
        // SAFETY: G is 100 by LS, and Z and C have NK1 elements.
        unsafe {
            f64::BANDET(g.as_mut_ptr(), &(width as i32), &(size as i32), &mut ier);
            f64::BANSOL(g.as_ptr(), &(width as i32), &(size as i32), z.as_ptr(), c.as_mut_ptr());
        }
        assert_eq!(ier, 0);
        assert_close(&g, &stored(&|i, j| if i == j { 1.0 / factor[i][i] } else { factor[i][j] }), 1e-14, "factor");
        assert_close(&c, &solution, 1e-13, "solution");
    }
}

#[test]
fn bandet_refuses_and_leaves_its_matrix_alone() {
    for (size, message) in [(2, "order = 2 is not positive definite"), (101, "NK1 = 101 is above 100")] {
        let (mut g, mut ier) = ([1f32; 200], 0);
        // SAFETY: G is 100 by LS.
        unsafe { f32::BANDET(g.as_mut_ptr(), &2, &size, &mut ier) };
        assert_eq!((ier, g), (-1, [1.0; 200]));
        assert_message(message);
    }
}
