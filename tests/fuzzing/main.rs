//! Runs the fuzz targets without a fuzzer: on what fuzzing has found, and on seeded random bytes.

#[path = "../common/mod.rs"]
mod common;
mod fitpack;
mod gcv;
mod input;
mod modern;
mod targets;

use targets::{TARGETS, run};

/// Each file is named after its target, then after the fault that it once showed.
#[test]
fn past_findings_stay_fixed() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/fuzz-findings")).unwrap();
    let replayed = files.map(|file| file.unwrap()).map(|file| {
        let name = file.file_name().into_string().unwrap();
        println!("{name}");
        let (_, target) = TARGETS.iter().find(|(target, _)| name.starts_with(&format!("{target}-"))).unwrap();
        run(*target, &std::fs::read(file.path()).unwrap());
    });
    assert!(replayed.count() > 0);
}

/// `KNOTWORK_FUZZ_TARGET` keeps to one target.
#[test]
fn seeded_random_bytes() {
    let (mut failures, only) = (Vec::new(), std::env::var("KNOTWORK_FUZZ_TARGET").ok());
    let chosen: Vec<_> = TARGETS.iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == name)).collect();
    assert!(!chosen.is_empty(), "there is no target {only:?}");
    for &(name, target) in chosen {
        // A shaped fit of high degree costs as much as a hundred others.
        for seed in 0..if name == "shaped" { 6000 } else { 30_000 } {
            let mut bytes = [0; 600];
            fastrand::Rng::with_seed(seed).fill(&mut bytes);
            if std::panic::catch_unwind(|| run(target, &bytes)).is_err() {
                let path = format!("{}/{name}-seed-{seed}", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&path, bytes).unwrap();
                failures.push(path);
            }
        }
    }
    assert!(failures.is_empty(), "these inputs fail: {failures:#?}");
}
