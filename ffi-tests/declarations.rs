//! What is kept in the repository agrees with the routines' declarations.

mod harness;

use harness::{ROOT, Workshop, run};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The headers, the list of exports and the tests' own prototypes, as `build/committed.rs` makes them.
#[test]
fn generated_files_are_current() {
    let files = include_str!(concat!(env!("OUT_DIR"), "/committed.txt"));
    assert!(files.contains("include/knotwork.h\n"), "{files}");
    for file in files.lines() {
        let path = Path::new(ROOT).join(file);
        let generated = std::fs::read(Path::new(env!("OUT_DIR")).join(path.file_name().unwrap())).unwrap();
        if !std::fs::read(&path).is_ok_and(|committed| committed == generated) {
            assert!(std::env::var_os("KNOTWORK_RECORD").is_some(), "{file} has drifted: run `make header`");
            std::fs::write(&path, generated).unwrap();
        }
    }
}

/// Every library still has the names that it had in release 1.1. Other tests hold the lists to the libraries.
#[test]
fn released_names_are_still_exported() {
    let names = |folder: &str| {
        let read = |file: &str| std::fs::read_to_string(format!("{ROOT}/{folder}/{file}")).unwrap();
        let own = format!("knotwork: {}\n", read("exports.txt").replace('\n', " ")) + &read("family-exports.txt");
        let libraries = own.lines().map(|line| line.split_once(':').unwrap());
        let pairs = libraries
            .flat_map(|(library, names)| names.split_whitespace().map(move |name| format!("{library}: {name}")));
        pairs.collect::<BTreeSet<_>>()
    };
    let (released, current) = (names("ffi-tests/releases/1.1"), names("packaging"));
    assert!(released.len() > 100 && released.is_subset(&current), "{:?}", released.difference(&current));
    // A further plain name could displace a routine that a program gets from a later library.
    let is_plain = |name: &&String| name.starts_with("knotwork: ") && !name.starts_with("knotwork: knotwork_");
    assert_eq!(current.difference(&released).find(is_plain), None);
}

/// The compiler refuses a second prototype that differs from the first.
#[test]
fn the_families_released_prototypes_still_hold() {
    let shop = Workshop::new(env!("CARGO_TARGET_TMPDIR"), "released-prototypes");
    for (family, dialect) in
        [("gcv", "GCV"), ("fitpack", "FITPACK"), ("fitpack", "FITPACK_R8"), ("fitpack", "FITPACK_E")]
    {
        let include = |folder| {
            format!("#undef KNOTWORK_{}_H\n#include \"{ROOT}/{folder}/knotwork_{family}.h\"\n", family.to_uppercase())
        };
        shop.write("both.c", &(include("ffi-tests/releases/1.1") + &include("include")));
        run(shop.command("cc").args(["-fsyntax-only", "-Werror", &format!("-DKNOTWORK_{dialect}"), "both.c"]));
    }
}

/// The C type of a Fortran one, under default flags.
fn c_type(statement: &str) -> Option<&'static str> {
    let types = [
        ("real(dp)", "double"),
        ("double precision", "double"),
        ("real", "float"),
        ("integer", "int32_t"),
        ("logical", "int32_t"),
    ];
    let is_spelled = |spelling| statement.strip_prefix(spelling).is_some_and(|rest: &str| rest.starts_with([' ', ',']));
    types.into_iter().find(|(spelling, _)| is_spelled(*spelling)).map(|(_, c_type)| c_type)
}

/// The names in `a, b(2, *), c`.
fn names(list: &str) -> Vec<&str> {
    let outside_brackets = list.split(['(', ')']).step_by(2);
    outside_brackets.flat_map(|part| part.split(',')).map(str::trim).filter(|name| !name.is_empty()).collect()
}

/// The C prototype of a procedure, from its statements. None if it is bound to C, and so is not a legacy routine.
fn prototype(procedure: &[&str]) -> Option<String> {
    let (heading, declarations) = procedure.split_first().filter(|(heading, _)| !heading.contains("bind(c"))?;
    let (_, rest) = heading.split_once("subroutine ").or_else(|| heading.split_once("function "))?;
    let (name, arguments) = rest.trim_end_matches(')').split_once('(')?;
    let mut types = BTreeMap::new();
    for (attributes, list) in declarations.iter().filter_map(|statement| statement.split_once("::")) {
        let Some(c_type) = c_type(attributes) else { continue };
        assert!(attributes.contains("intent("), "{name} lacks an intent");
        let access = if attributes.contains("intent(in)") { "const " } else { "" };
        types.extend(names(list).into_iter().map(|argument| (argument, format!("{access}{c_type}"))));
    }
    let typed = |argument| format!("{} *{argument}", types.get(argument).map_or("undeclared", String::as_str));
    let arguments: Vec<String> = names(arguments).into_iter().map(typed).collect();
    Some(format!("{} {name}_({})", c_type(heading).unwrap_or("void"), arguments.join(", ")))
}

/// The external procedures in a module's nameless interface blocks.
fn prototypes_in_fortran(source: &str) -> BTreeSet<String> {
    let code: Vec<&str> = source.lines().map(|line| line.split('!').next().unwrap().trim()).collect();
    let joined = code.join("\n").to_lowercase().replace("&\n", "");
    let statements: Vec<&str> = joined.lines().filter(|line| !line.is_empty()).collect();
    let blocks = statements.split(|&line| line == "interface").skip(1);
    let bodies = blocks.map(|rest| rest.split(|&line| line == "end interface").next().unwrap());
    bodies.flat_map(|body| body.split(|line| line.starts_with("end "))).filter_map(prototype).collect()
}

/// Those with a plain name and one underscore.
fn prototypes_in_c(header: &str) -> BTreeSet<String> {
    let code = header.lines().filter(|line| !line.trim_start().starts_with(['/', '#']));
    let joined = code.map(str::trim).collect::<Vec<_>>().join(" ");
    let statements = joined.split(';').map(str::trim);
    statements
        .filter(|statement| statement.contains("_(") && !statement.contains("knotwork_"))
        .map(String::from)
        .collect()
}

/// With what it includes, and with its working precision spelled out.
fn whole_module(path: &str) -> String {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let expand = |line: &str| match line.trim().strip_prefix("include ") {
        Some(name) => read(&Path::new(path).with_file_name(name.trim_matches('\''))),
        None => format!("{line}\n"),
    };
    let text: String = read(path.as_ref()).lines().map(expand).collect();
    text.replace("real(wp)", if text.contains("wp = c_float") { "real" } else { "real(dp)" })
}

/// Users compile the modules, so those are written by hand. Each library whose plain names are in a header
/// has one, which is named after it.
#[test]
fn the_fortran_interfaces_are_the_headers_prototypes() {
    let mut checked = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("OUT_DIR")).join("prototypes")).unwrap().map(Result::unwrap) {
        let library = entry.file_name().into_string().unwrap();
        let module = format!("{ROOT}/fortran/{}.f90", library.replace('-', "_"));
        let (in_c, in_fortran) = (
            prototypes_in_c(&std::fs::read_to_string(entry.path()).unwrap()),
            prototypes_in_fortran(&whole_module(&module)),
        );
        assert!(!in_c.is_empty(), "{library} has no legacy routine");
        let differences: Vec<_> = in_c.symmetric_difference(&in_fortran).collect();
        assert!(differences.is_empty(), "only one of {library}'s header and {module} has these: {differences:#?}");
        checked.push(library);
    }
    assert!(checked.len() > 1 && checked.contains(&"knotwork".into()), "{checked:?}");
}
