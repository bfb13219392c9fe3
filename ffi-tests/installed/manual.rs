//! Builds and runs the manual's samples. Those in Rust are doctests, and `build_systems` and `families` use those for CMake and fpm.

use crate::harness::samples;
use crate::*;

/// The main library, unless a comment names another by its `-l` flag.
fn library_of(sample: &str) -> &str {
    let flag = sample.split_whitespace().find(|word| word.starts_with("-lknotwork"));
    flag.map_or("knotwork", |flag| &flag[2..])
}

#[test]
fn every_sample_builds_without_warnings_and_runs() {
    let shop = workshop("manual");
    for (language, file, compiler, standard) in [
        ("c", "sample.c", "gcc", Some("-std=c99")),
        ("cpp", "sample.cpp", "g++", Some("-std=c++17")),
        ("f77", "sample.f", "gfortran", Some("-std=legacy")),
        ("f90", "sample.f90", "gfortran", None),
    ] {
        for sample in samples(language) {
            shop.write(file, &sample);
            let library = library_of(&sample);
            let extra = standard.map_or_else(|| fortran_module(&PREFIX, library), String::from);
            let output = Link::USUAL.output(&shop, compiler, &["-Wall", "-Werror", &extra, file], library);
            assert!(!output.is_empty(), "{sample}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let pages = std::fs::read_dir(source("docs")).unwrap().map(|page| page.unwrap().path());
    let mut links = 0;
    for page in pages.chain([source("README.md").into()]).filter(|page| page.extension().unwrap() == "md") {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{link} in {page:?}");
            let is_anchor = |heading: &str| {
                let kept = heading.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
                heading.starts_with('#') && kept.collect::<String>().trim().to_lowercase().replace(' ', "-") == anchor
            };
            assert!(
                anchor.is_empty() || std::fs::read_to_string(target).unwrap().lines().any(is_anchor),
                "{link} in {page:?}"
            );
            links += 1;
        }
    }
    assert!(links > 50);
}
