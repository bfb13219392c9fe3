//! The numerical tests. `make test` runs them once for each instruction set.

#[path = "../common/mod.rs"]
mod common;

mod adaptive;
mod automatic;
mod degrees;
mod dierckx_evaluators;
mod fitpack;
mod fitpack_evaluators;
mod gcv;
mod hsl;
mod interpolants;
mod many_points;
mod nielsen;
mod one_point;
mod peers;
mod properties;
mod reinsch;
mod robust;
mod scorecard;
mod shapes;
mod smoot;
mod smoothing_rules;
mod splines;
mod standard_errors;
mod user_cases;
mod using;

#[test]
fn the_requested_instruction_set_is_the_one_in_use() {
    let mut available = Vec::new();
    #[cfg(target_arch = "x86_64")]
    {
        available.extend(is_x86_feature_detected!("avx512vbmi2").then_some("avx512"));
        available.extend(is_x86_feature_detected!("avx2").then_some("avx2"));
    }
    available.extend(cfg!(target_arch = "aarch64").then_some("neon"));
    available.extend(["portable", "portable8"]);
    let requested = std::env::var("KNOTWORK_SIMD").unwrap_or_default();
    assert_eq!(knotwork::simd_level(), *available.iter().find(|level| **level == requested).unwrap_or(&available[0]));
}
