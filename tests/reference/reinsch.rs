//! SMOOTH against Reinsch's listing.

use crate::common::legacy::smooth;
use crate::common::*;
use crate::compile;

type Array = *const f64;
type Results = *mut f64;
type SmoothFn = unsafe extern "C" fn(&i32, &i32, Array, Array, Array, &f64, Results, Results, Results, Results);

/// The listing stops at its first overshoot of S, so ours is asked for the residual that it has reached.
#[test]
#[ignore = "needs KNOTWORK_REFERENCE; run by `make test-reference`"]
fn smooth_agrees_with_the_listing() {
    // SAFETY: the symbol has SMOOTH's arguments.
    let listing: SmoothFn =
        unsafe { *compile("reinsch", "reinsch1967.f", "-fdefault-real-8", &[]).get(b"smooth_").unwrap() };
    let mut worst: f64 = 0.0;
    for seed in 0..1000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (points, unevenness, cycles) = (rng.usize(20..2000), 0.8 * f64::from(rng.bool()), 2.0 + 30.0 * rng.f64());
        let x: Vec<f64> = (0..points).map(|point| (point as f64 + unevenness * rng.f64()) / points as f64).collect();
        let dy: Vec<f64> = x.iter().map(|_| 0.05 * (1.0 + unevenness * rng.f64())).collect();
        let y: Vec<f64> = x.iter().zip(&dy).map(|(x, dy)| (cycles * x).sin() + dy * normal(&mut rng)).collect();
        let (mut theirs, s) = ([(); 4].map(|()| vec![0.0; points]), points as f64 * (0.3 + 0.7 * rng.f64()));
        let [a, b, c, d] = theirs.each_mut().map(|array| array.as_mut_ptr());
        // SAFETY: every array has that many elements.
        unsafe { listing(&1, &(points as i32), x.as_ptr(), y.as_ptr(), dy.as_ptr(), &s, a, b, c, d) };

        let reached = differences(&theirs[0], &y).iter().zip(&dy).map(|(miss, dy)| (miss / dy).powi(2)).sum();
        let ours = smooth::<f64>(&x, &y, &dy, reached);
        for (ours, theirs) in ours.iter().zip(&theirs) {
            // It leaves the last B and D unset.
            worst = worst.max(distance(&ours[..points - 1], &theirs[..points - 1]) / largest(theirs));
            assert_close(&ours[..points - 1], &theirs[..points - 1], 1e-5, &format!("seed {seed}"));
        }
    }
    println!("The largest difference in A, B, C or D is {worst:e} of the largest");
}
