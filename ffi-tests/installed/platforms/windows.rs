//! Windows with MinGW, under Wine, with the files of the packed archive.

use crate::build_systems::cmake_finds;
use crate::clashes::own_routines_win_from_an_object;
use crate::compilers::{Fortran, GFORTRAN, VARIANTS, c_drivers_pass};
use crate::diagnostics::only_own_block_data_changes_lp;
use crate::layout::{VARIANT_ENDINGS, assert_exports_of};
use crate::*;
use std::process::Stdio;

static UNPACKED: LazyLock<PathBuf> = LazyLock::new(|| unpacked("dist-windows", &workshop("windows-archive")));

/// A Windows of our own, on whose search path are our DLLs and the compiler's.
static WINE_SETTINGS: LazyLock<[(&str, String); 4]> = LazyLock::new(|| {
    let runtime = run(Command::new("x86_64-w64-mingw32-gfortran").arg("-print-file-name=libgfortran-5.dll"));
    let path = format!("{}/bin;{}", UNPACKED.display(), Path::new(runtime.trim()).parent().unwrap().display());
    [
        ("WINEPREFIX", concat!(env!("CARGO_TARGET_TMPDIR"), "/wine").into()),
        ("WINEPATH", path),
        ("WINEDEBUG", "-all".into()),
        // Or Wine offers to download .NET and a browser, and adds to the user's menus.
        ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".into()),
    ]
});

static WINDOWS: Platform = Platform {
    tool_prefix: "x86_64-w64-mingw32-",
    prefix: &UNPACKED,
    start: |shop, program| {
        static BOOTED: std::sync::Once = std::sync::Once::new();
        // Services that a test's program started would hold its output open. These end by themselves.
        BOOTED.call_once(|| {
            std::fs::create_dir_all(&WINE_SETTINGS[0].1).unwrap();
            let quietly = |program, arguments: &[&str]| {
                let mut command = Command::new(program);
                command.args(arguments).envs(WINE_SETTINGS.clone()).stdout(Stdio::null()).stderr(Stdio::null());
                command.status().unwrap().success()
            };
            // This fails, harmlessly, if the last run's server is still there.
            quietly("wineserver", &["--persistent=20"]);
            assert!(quietly("wine", &["wineboot"]), "Wine does not start");
        });
        let mut command = shop.command("wine");
        command.arg(program).envs(WINE_SETTINGS.clone());
        command
    },
};

#[test]
#[ignore = "run by `make test-windows`"]
fn the_fortran_drivers() {
    for (library, flags) in
        [VARIANTS[0], VARIANTS[3], ("knotwork", &["-static-libgfortran", "-O2", "-flto", "-flto-partition=one"])]
    {
        Fortran { library, flags, ..GFORTRAN }.drivers_pass(&Link::both(&WINDOWS));
    }
}

#[test]
#[ignore = "run by `make test-windows`"]
fn the_c_drivers() {
    c_drivers_pass(&Link::both(&WINDOWS));
}

#[test]
#[ignore = "run by `make test-windows`"]
fn the_other_families_drivers() {
    family_libraries::each_familys_drivers_pass(&Link::both(&WINDOWS));
}

#[test]
#[ignore = "run by `make test-windows`"]
fn a_programs_own_routines_and_block_data_win() {
    for link in Link::both(&WINDOWS) {
        own_routines_win_from_an_object(link);
        only_own_block_data_changes_lp(link, "-O0");
    }
}

#[test]
#[ignore = "run by `make test-windows`"]
fn each_dll_exports_the_listed_symbols_and_needs_only_windows() {
    let headers = |name: &str| {
        run(Command::new("x86_64-w64-mingw32-objdump")
            .arg("-p")
            .arg(UNPACKED.join(format!("bin/libknotwork{name}.dll"))))
    };
    let exports = |ending: &str| {
        let listing = headers(ending);
        let table = listing.lines().skip_while(|line| !line.starts_with("[Ordinal/Name Pointer] Table")).skip(1);
        table.take_while(|line| !line.is_empty()).map(|line| line.rsplit(' ').next().unwrap().into()).collect()
    };
    for ending in VARIANT_ENDINGS {
        assert_exports_of(ending, &exports(ending));
    }
    family_libraries::assert_exports(|library| exports(library.strip_prefix("knotwork").unwrap()));
    let core = headers("-core").to_lowercase();
    let needed: BTreeSet<&str> = core.lines().filter_map(|line| line.trim().strip_prefix("dll name: ")).collect();
    assert_eq!(needed, ["kernel32.dll", "msvcrt.dll", "ntdll.dll", "api-ms-win-core-synch-l1-2-0.dll"].into());
}

#[test]
#[ignore = "run by `make test-windows`"]
fn cmake_finds_the_package() {
    let package = format!("-Dknotwork_DIR={}/lib/cmake/knotwork", UNPACKED.display());
    let options = ["-DCMAKE_SYSTEM_NAME=Windows", "-DCMAKE_Fortran_COMPILER=x86_64-w64-mingw32-gfortran", &package];
    cmake_finds(&workshop("windows-cmake"), &WINDOWS, &options, "build/model.exe");
}

/// Evaluates the line 2 x on several threads, and fails on another thread, whose message stays its own.
const THREADS: &str = r#"
    #include <knotwork.h>
    #include <stdio.h>
    #include <windows.h>
    enum { COUNT = 1 << 20 };
    static double x[COUNT];
    static DWORD WINAPI fail(void *line) {
        printf("[%s] ", knotwork_last_error());
        knotwork_eval(line, 0, 1, NULL, x);
        return printf("[%s] ", knotwork_last_error());
    }
    int main(void) {
        knotwork_spline *line;
        int wrong = knotwork_from_bspline(1, 4, (double[]){0, 0, 1, 1}, 2, (double[]){0, 2}, 0, &line);
        for (int i = 0; i < COUNT; i++) x[i] = (double)i / COUNT;
        wrong += knotwork_eval_threads(line, 0, COUNT, x, x, 4);
        for (int i = 0; i < COUNT; i++) wrong += x[i] != 2.0 * i / COUNT;
        knotwork_eval(line, 0, 1, x, NULL);
        WaitForSingleObject(CreateThread(NULL, 0, fail, line, 0, NULL), INFINITE);
        printf("[%s] %d", knotwork_last_error(), wrong);
    }"#;

#[test]
#[ignore = "run by `make test-windows`"]
fn threads_work_and_keep_their_own_messages() {
    let shop = workshop("windows-threads");
    shop.write("main.c", THREADS);
    for link in Link::both(&WINDOWS) {
        let output = link.output(&shop, "gcc", &["main.c"], "knotwork");
        assert_eq!(output, "[] [knotwork_eval: x is NULL] [knotwork_eval: out is NULL] 0", "{link:?}");
    }
}
