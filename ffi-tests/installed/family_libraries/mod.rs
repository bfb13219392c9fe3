//! What holds for every library of every family but the main one. Cargo's own libraries lack their plain
//! names, so their drivers run here. Each family has a file, which lists its libraries.

mod fitpack;
mod gcv;

use crate::harness::LEAKS;
use crate::*;

const FAMILIES: &[&[Library]] = &[gcv::LIBRARIES, fitpack::LIBRARIES];

/// A library, and the programs that test it. Each must print "ok".
#[derive(Clone, Copy)]
pub struct Library {
    pub name: &'static str,
    /// Files in `fortran/drivers`, which may use `check.f` and the library's module.
    pub fortran_drivers: &'static [&'static str],
    pub fortran_flags: &'static [&'static str],
    /// Files in `ffi-tests`.
    pub c_drivers: &'static [&'static str],
    pub c_flags: &'static [&'static str],
}

impl Library {
    /// All the links are for one platform. `then` follows each run, while the program is still there.
    fn drivers_pass(self, compiler: &str, links: &[Link], then: impl Fn(&Workshop, Link)) {
        let Platform { tool_prefix, prefix, .. } = links[0].platform;
        let shop = workshop(&format!("{tool_prefix}{compiler}-{}", self.name));
        let passes = |compiler: &str, arguments: &[&str]| {
            for &link in links {
                assert_eq!(link.output(&shop, compiler, arguments, self.name), "ok\n", "{arguments:?}, {link:?}");
                then(&shop, link);
            }
        };
        let compile = |path: &str, object: &str| {
            run(links[0].tool(&shop, compiler).args(self.fortran_flags).args(["-c", path, "-o", object]));
        };
        compile(&fortran_module(prefix, self.name), "module.o");
        compile(&source("ffi-tests/check.f"), "check.o");
        for driver in self.fortran_drivers {
            compile(&source(&format!("fortran/drivers/{driver}")), "driver.o");
            passes(compiler, &["driver.o", "module.o", "check.o"]);
        }
        for driver in self.c_drivers {
            let path = source(&format!("ffi-tests/{driver}"));
            passes("gcc", &[&["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", &path], self.c_flags].concat());
        }
    }
}

fn libraries() -> impl Iterator<Item = Library> {
    FAMILIES.iter().copied().flatten().copied()
}

/// With the first library of each family, for a platform on which programs are slow to build or run.
pub fn each_familys_drivers_pass(links: &[Link]) {
    FAMILIES.iter().for_each(|family| family[0].drivers_pass("gfortran", links, |_, _| ()));
}

/// `exports` gives the symbols of the library with a name.
#[track_caller]
pub fn assert_exports(exports: impl Fn(&str) -> BTreeSet<String>) {
    let list = std::fs::read_to_string(source("packaging/family-exports.txt")).unwrap();
    let listed: Vec<(&str, &str)> = list.lines().map(|line| line.split_once(": ").unwrap()).collect();
    let tested: BTreeSet<&str> = libraries().map(|library| library.name).collect();
    assert_eq!(tested, listed.iter().map(|line| line.0).collect(), "each library needs an entry in FAMILIES");
    for (library, symbols) in listed {
        assert_eq!(exports(library), symbols.split(' ').map(String::from).collect(), "{library}");
    }
}

#[test]
fn each_exports_the_listed_symbols_and_no_others() {
    for (flag, ending) in [("--dynamic", "so"), ("--extern-only", "a")] {
        // An archive shows all that its core has, of which a program gets only what it names.
        let is_the_cores = |symbol: &String| ending == "a" && listed_exports().contains(symbol) && is_modern(symbol);
        assert_exports(|library| {
            let symbols = public_symbols("nm", flag, &PREFIX.join(format!("lib/lib{library}.{ending}")));
            symbols.into_iter().filter(|symbol| !is_the_cores(symbol)).collect()
        });
    }
}

fn is_modern(symbol: &str) -> bool {
    !symbol.ends_with('_') && symbol != "knotwork_last_error"
}

/// The first library of each family also gets each linker, and valgrind.
#[test]
fn the_drivers_pass() {
    for family in FAMILIES {
        family[0].drivers_pass("gfortran", &Link::ALL, |shop, link| {
            if link.shared && link.linker == Link::USUAL.linker {
                // Valgrind 3.19 cannot decode a form of `vmovq` in the release build's AVX2 kernels.
                let output = run(shop.valgrind(LEAKS).env("KNOTWORK_SIMD", "portable"));
                assert_eq!(output, "ok\n", "{}", family[0].name);
            }
        });
        family[1..].iter().for_each(|library| library.drivers_pass("gfortran", &Link::both(&NATIVE), |_, _| ()));
    }
}

#[test]
#[ignore = "needs flang-19; run by `make test-flang`"]
fn flang() {
    for family in FAMILIES {
        Library { fortran_flags: &["-O2"], c_drivers: &[], ..family[0] }.drivers_pass(
            "flang-new-19",
            &Link::ALL,
            |_, _| (),
        );
    }
}

/// One project builds a Fortran driver of each library, with its module, both shared and static.
#[test]
fn cmake_finds_each_with_its_module() {
    let shop = workshop("family-cmake");
    let mut project = "cmake_minimum_required(VERSION 3.16)\nproject(drivers Fortran)\n".to_owned();
    project += "find_package(knotwork REQUIRED)\n";
    let mut programs = Vec::new();
    for (library, ending) in libraries().flat_map(|library| [(library, ""), (library, "_static")]) {
        let (program, flags) = (format!("{}{ending}", library.name), library.fortran_flags.join(" "));
        let module = PathBuf::from(fortran_module(&PREFIX, library.name));
        let (module, driver) = (module.file_stem().unwrap().display(), library.fortran_drivers.last().unwrap());
        project += &format!(
            "add_executable({program} {ROOT}/fortran/drivers/{driver} {ROOT}/ffi-tests/check.f ${{{module}_FORTRAN_MODULE}})
            set_target_properties({program} PROPERTIES Fortran_MODULE_DIRECTORY modules/{program})
            target_compile_options({program} PRIVATE {flags})
            target_link_libraries({program} knotwork::{program})\n"
        );
        programs.push(program);
    }
    shop.write("CMakeLists.txt", &project);
    run(shop.command("cmake").args(["-S", ".", "-B", "build", &format!("-DCMAKE_PREFIX_PATH={}", PREFIX.display())]));
    run(shop.command("cmake").args(["--build", "build"]).env_remove("MAKEFLAGS"));
    for program in programs {
        assert_eq!(run(&mut shop.command(format!("build/{program}"))), "ok\n", "{program}");
    }
}

/// Their plain names clash, but nothing else in them may.
#[test]
fn all_headers_go_together_in_c_and_cpp() {
    let shop = workshop("all-headers");
    let names = std::fs::read_dir(PREFIX.join("include")).unwrap().map(|entry| entry.unwrap().file_name());
    let headers = names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".h"));
    let includes: String = headers.map(|header| format!("#include <{header}>\n")).collect();
    assert!(includes.lines().count() > FAMILIES.len(), "{includes}");
    for (compiler, file) in [("gcc", "all.c"), ("g++", "all.cpp")] {
        shop.write(file, &format!("{includes}int main(void) {{ return *knotwork_last_error(); }}\n"));
        let arguments = ["-Wall", "-Wextra", "-pedantic", "-Werror", "-DKNOTWORK_NO_LEGACY_NAMES", file];
        assert_eq!(Link::USUAL.output(&shop, compiler, &arguments, FAMILIES[0][0].name), "");
    }
}
